#include "experiment/result.h"

#include "base/machine.h"
#include "experiment/plugin.h"

#include <math.h>
#include <stdlib.h>

dcop_result_owner *dcop_result_open(const dcop_request *request, dcop_error *error) {
    dcop_result_owner *owner = calloc(1, sizeof *owner);
    if (!owner) {
        (void)dcop_fail_memory(error);
        return NULL;
    }
    dcop_method *method = &owner->method;
    *method = (dcop_method){
        .settings = request->settings,
        .seed = request->seed,
        .memory_limit =
            request->memory_limit > 0 ? request->memory_limit : dcop_machine_memory() / 2,
        .deadline = request->time_limit > 0 ? dcop_wall_seconds() + request->time_limit : 0,
        .live = request->live,
        .keep_trace = request->keep_trace};

    const char *algorithm = request->plugin ? NULL : request->algorithm;
    bool ok = dcop_method_choose(method, algorithm, request->tree, request->network, NULL, error);
    if (ok && request->plugin) {
        method->algorithm = &owner->plugin;
        ok = dcop_plugin_algorithm(request->plugin, &owner->plugin, error);
    }
    if (!ok) {
        free(owner);
        return NULL;
    }
    return owner;
}

static double milliseconds(dcop_time time) {
    return time < 0 ? NAN : (double)time / DCOP_MILLISECOND;
}

/* The agents' metrics join those of the replay, so that one list has them all. */
static bool gather_metrics(dcop_solution *solution) {
    bool ok = true;
    for (size_t i = 0; ok && solution->replayed && i < solution->outcome.metrics.count; i++) {
        ok = DCOP_PUSH(&solution->replay.metrics, solution->outcome.metrics.items[i]);
    }
    return ok;
}

dcop_result *dcop_result_close(dcop_result_owner *owner, bool ok, dcop_error *error) {
    dcop_solution *solution = &owner->solution;
    if (!ok || !(gather_metrics(solution) || dcop_fail_memory(error))) {
        dcop_result_free(&owner->result);
        return NULL;
    }

    const dcop_outcome *timing = dcop_solution_timing(solution);
    const dcop_tree *tree = solution->tree;
    owner->result = (dcop_result){.status = dcop_status_name(solution->status),
                                  .value = solution->value,
                                  .assignment = dcop_solution_assignment(solution),
                                  .runtime_ms = milliseconds(dcop_solution_runtime(solution)),
                                  .simulated_ms = milliseconds(dcop_solution_simulated(solution)),
                                  .warning = timing->warning,
                                  .messages = timing->messages,
                                  .bytes = timing->bytes,
                                  .nccc = solution->outcome.nccc,
                                  .nclo = solution->outcome.nclo,
                                  .depth_ms = tree ? milliseconds(tree->depth) : NAN,
                                  .width = tree ? (double)tree->width : NAN,
                                  .metrics = timing->metrics.items,
                                  .metric_count = (int)timing->metrics.count,
                                  .node_metrics = timing->node_metrics.items,
                                  .node_metric_count = (int)timing->node_metrics.count,
                                  .node_count = solution->trace.layout.node_count,
                                  .settings = &solution->settings};
    return &owner->result;
}

dcop_result *dcop_solve(const dcop_problem *problem, const dcop_request *request,
                        dcop_error *error) {
    dcop_result_owner *owner = dcop_result_open(request, error);
    if (!owner) {
        return NULL;
    }
    bool ok = dcop_method_check(&owner->method, error) &&
              dcop_experiment_run(problem, &owner->method, NULL, &owner->solution, error);
    return dcop_result_close(owner, ok, error);
}

void dcop_result_free(dcop_result *result) {
    dcop_result_owner *owner = (dcop_result_owner *)result;
    if (owner) {
        dcop_solution_free(&owner->solution);
        dcop_trace_free(&owner->file_trace);
        free(owner);
    }
}
