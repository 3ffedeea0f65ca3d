#include "experiment/result.h"

#include "base/machine.h"
#include "experiment/result_json.h"

#include <math.h>
#include <stdlib.h>

static bool check_limit(const char *name, double limit, const char *unit, dcop_error *error) {
    return (limit >= 0 && isfinite(limit)) ||
           dcop_fail(error, DCOP_BAD_USAGE, "%s must be a finite number of %s from 0, not %g", name,
                     unit, limit);
}

dcop_result_owner *dcop_result_open(const dcop_request *request, dcop_error *error) {
    if (!check_limit("memory_limit", request->memory_limit, "bytes", error) ||
        !check_limit("time_limit", request->time_limit, "seconds", error)) {
        return NULL;
    }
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
        .log = request->log,
        .gauge = request->gauge,
        .keep_trace = request->keep_trace,
        .hosting = &owner->hosting};
    owner->hosting.fork = request->fork;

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

/* The agents' metrics join those of the replay, so that one list has them all. */
static bool gather_metrics(dcop_experiment *experiment) {
    bool ok = true;
    for (size_t i = 0; ok && experiment->replayed && i < experiment->solve.metrics.count; i++) {
        ok = DCOP_PUSH(&experiment->replay.metrics, experiment->solve.metrics.items[i]);
    }
    return ok;
}

/* An array of public structs of this size. */
static const void *list_rows(dcop_result_owner *owner, size_t count, size_t size,
                             dcop_figures (*row_at)(const dcop_experiment *, size_t)) {
    char *rows = dcop_arena_alloc(&owner->arena, count, size);
    for (size_t place = 0; rows && place < count; place++) {
        dcop_figures figures = row_at(&owner->experiment, place);
        dcop_fill_fields(rows + place * size, &figures);
    }
    return rows;
}

static const double *list_agent_times(dcop_result_owner *owner) {
    const dcop_run_result *timing = dcop_experiment_timing(&owner->experiment);
    size_t agents = owner->experiment.trace.layout.agent_count, phases = timing->phases.count;
    double *times = DCOP_NEW(&owner->arena, double, (agents * phases));
    for (size_t i = 0; times && i < agents * phases; i++) {
        times[i] = dcop_time_reading(timing->phases.items[i % phases].compute[i / phases]).real;
    }
    return times;
}

static bool fill_result(dcop_result_owner *owner) {
    dcop_experiment *experiment = &owner->experiment;
    const dcop_problem *problem = experiment->problem;
    const dcop_run_result *own = &experiment->solve, *timing = dcop_experiment_timing(experiment);
    if (!gather_metrics(experiment)) {
        return false;
    }
    owner->result =
        (dcop_result){.assignment = dcop_experiment_assignment(experiment),
                      .metrics = timing->metrics.items,
                      .metric_count = (int)timing->metrics.count,
                      .node_metrics = timing->node_metrics.items,
                      .node_metric_count = (int)timing->node_metrics.count,
                      .node_names = experiment->trace.layout.names,
                      .node_count = experiment->trace.layout.node_count,
                      .settings = &experiment->settings,
                      .quality = list_rows(owner, own->quality.count, sizeof(dcop_quality_point),
                                           dcop_figures_of_point),
                      .quality_count = (int)own->quality.count,
                      .phases = list_rows(owner, timing->phases.count, sizeof(dcop_phase_figures),
                                          dcop_figures_of_phase),
                      .phase_count = (int)timing->phases.count,
                      .periods = list_rows(owner, own->period_count, sizeof(dcop_period_figures),
                                           dcop_figures_of_period),
                      .period_count = own->period_count,
                      .notes = problem ? problem->notes : NULL,
                      .note_count = problem ? problem->note_count : 0,
                      .agent_times = list_agent_times(owner),
                      .agent_count = experiment->trace.layout.agent_count,
                      .local_optimum = own->local_optimum};
    dcop_figures figures = dcop_run_figures(experiment);
    dcop_fill_fields(&owner->result, &figures);
    return !owner->arena.failed;
}

dcop_result *dcop_result_close(dcop_result_owner *owner, bool ok, dcop_error *error) {
    if (!ok || !(fill_result(owner) || dcop_fail_memory(error))) {
        dcop_result_free(&owner->result);
        return NULL;
    }
    return &owner->result;
}

const char *dcop_result_json(dcop_result *result, dcop_error *error) {
    dcop_result_owner *owner = (dcop_result_owner *)result;
    if (!owner->json) {
        json_t *answer = dcop_experiment_json(&owner->experiment, true);
        owner->json = json_dumps(answer, JSON_COMPACT);
        json_decref(answer);
    }
    return owner->json || dcop_fail_memory(error) ? owner->json : NULL;
}

void dcop_result_free(dcop_result *result) {
    dcop_result_owner *owner = (dcop_result_owner *)result;
    if (owner) {
        free(owner->json);
        dcop_experiment_free(&owner->experiment);
        dcop_trace_free(&owner->file_trace);
        dcop_arena_free(&owner->arena);
        free(owner);
    }
}
