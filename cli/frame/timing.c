#include "frame/timing.h"

#include "experiment/solution_json.h"
#include "frame/load.h"
#include "frame/status_line.h"
#include "pictures/picture.h"
#include "traces/critical_path.h"
#include "traces/perfetto.h"
#include "traces/trace.h"

#include <stdlib.h>

bool choose_method(const invocation *call, dcop_method *method, dcop_error *error) {
    *method =
        (dcop_method){.settings = &call->settings,
                      .seed = call->seed,
                      .memory_limit = call->memory_limit,
                      .deadline = call->deadline,
                      .live = flag(call, "live", NULL),
                      .replay = flag(call, "replay", NULL),
                      .keep_trace = flag(call, "trace", NULL),
                      .keep_timeline = flag(call, "details", NULL) || flag(call, "perfetto", NULL)};
    if (method->live && method->replay) {
        return dcop_fail(error, DCOP_BAD_USAGE, "give --live or --replay, not both");
    }
    return dcop_method_choose(method, flag(call, "algorithm", NULL), flag(call, "tree", NULL),
                              flag(call, "network", NULL), call->plugins.items, error);
}

/* What a run did before it failed. The run's own error stays the command's. */
static void write_remains(const invocation *call, const dcop_solution *solution) {
    const char *trace_path = flag(call, "trace", NULL);
    dcop_error error;
    if (trace_path && !dcop_write_file(trace_path, dcop_trace_write, &solution->trace, &error)) {
        tell("warning", error.message);
    }
    if (!write_timeline(call, solution, &error)) {
        tell("warning", error.message);
    }
}

bool run_experiment(const invocation *call, const dcop_method *method, reporter *report,
                    dcop_error *error) {
    const dcop_option *tables[DCOP_METHOD_TABLES];
    dcop_method_options(method, tables);
    dcop_problem *problem = load_problem(call, tables, DCOP_METHOD_TABLES, error);
    dcop_solution solution = {0};
    status_line status;
    dcop_method watched = *method;
    watched.gauge = open_status_line(&status, !flag(call, "log", NULL));
    bool ran = problem && dcop_experiment_run(problem, &watched, NULL, &solution, error);
    close_status_line(&status);
    if (!ran && solution.outcome.phases.count > 0) {
        write_remains(call, &solution);
    }
    bool ok = ran && report(call, problem, &solution, error);
    dcop_solution_free(&solution);
    dcop_problem_free(problem);
    return ok;
}

bool answer_from_tree(const invocation *call, reporter *report, dcop_error *error) {
    dcop_method method;
    if (!choose_method(call, &method, error)) {
        return false;
    }
    method.algorithm = NULL;
    return run_experiment(call, &method, report, error);
}

static void put_message_log(json_t *answer, const dcop_solution *run) {
    const dcop_timeline *timeline = &dcop_solution_timing(run)->timeline;
    json_t *log = put_list(answer, "message_log");
    for (size_t i = 0; i < timeline->transfers.count; i++) {
        const dcop_transfer *message = &timeline->transfers.items[i];
        const dcop_step *step = &timeline->steps.items[message->producer];
        if (message->sent < 0 || run->trace.hosts[step->process] == run->trace.hosts[message->to]) {
            continue;
        }
        json_t *row = add_row(log);
        put_text(row, "from", run->trace.process_names[step->process]);
        put_text(row, "to", run->trace.process_names[message->to]);
        put_text(row, "kind", dcop_solution_kind(run, message).text);
        put_text(row, "phase", step->phase);
        put_integer(row, "bytes", message->bytes);
        put_ms(row, "sent_ms", message->sent);
        put_ms(row, "latency_ms", message->arrived < 0 ? -1 : message->arrived - message->sent);
    }
}

static void put_leg(json_t *object, dcop_leg leg) {
    put_ms(object, "queueing_ms", leg.queueing);
    put_ms(object, "on_air_ms", leg.on_air);
    put_ms(object, "computing_ms", leg.computing);
}

static bool put_critical_path(json_t *answer, const dcop_solution *run, dcop_error *error) {
    dcop_critical_path path;
    bool ok = dcop_find_critical_path(run, &path, error);
    put_leg(put_object(answer, "critical_time"), path.total);
    json_t *rows = put_list(answer, "critical_path");
    for (size_t i = path.legs.count; i-- > 0;) {
        dcop_leg leg = path.legs.items[i];
        const dcop_step *step =
            leg.step < 0 ? NULL : &dcop_solution_timing(run)->timeline.steps.items[leg.step];
        json_t *row = add_row(rows);
        put_text(row, "at", step ? run->trace.process_names[step->process] : NULL);
        put_text(row, "phase", step ? step->phase : "until the budget");
        put_leg(row, leg);
        put_ms(row, "end_ms",
               step ? step->start + step->compute : dcop_solution_timing(run)->runtime);
    }
    free(path.legs.items);
    return ok;
}

static void tell_remarks(const dcop_solution *run) {
    tell("note", run->tree ? run->tree->note : NULL);
    tell("note", *run->procedure.note.text ? run->procedure.note.text : NULL);
    tell("warning", dcop_solution_timing(run)->warning);
}

bool print_solution(const invocation *call, const dcop_solution *run, dcop_error *error) {
    bool details = flag(call, "details", NULL);
    json_t *answer = dcop_solution_json(run, details || call->json);
    if (!answer) {
        return dcop_fail_memory(error);
    }
    tell_remarks(run);
    if (details) {
        put_message_log(answer, run);
    }
    if (details && !put_critical_path(answer, run, error)) {
        json_decref(answer);
        return false;
    }

    /* As text, a figure that adds nothing is left out. */
    char json_only[128];
    snprintf(json_only, sizeof json_only, " seed settings quality warning util_bytes %s %s %s ",
             run->problem ? "" : "status", run->replayed ? "" : "simulated_ms",
             dcop_solution_timing(run)->lost_messages ? "" : "lost_messages");
    return print_answer(call, answer, json_only, error);
}

bool write_timeline(const invocation *call, const dcop_solution *run, dcop_error *error) {
    const char *path = flag(call, "perfetto", NULL);
    return !path || dcop_write_file(path, dcop_write_perfetto, run, error);
}

bool draw_picture(const invocation *call, const dcop_problem *problem, const dcop_tree *tree,
                  dcop_error *error) {
    const char *path = flag(call, "picture", NULL);
    return !path ||
           dcop_write_file(path, dcop_write_picture, &(dcop_picture){problem, tree}, error);
}

void put_tree(json_t *answer, const dcop_solution *solution) {
    tell("note", solution->tree->note);
    tell("warning", solution->outcome.warning);
    put_text(answer, "tree", solution->procedure.planner->name);
    dcop_figures figures = dcop_run_figures(solution);
    for (const dcop_figure *it = figures.items; it < figures.items + figures.count; it++) {
        if (it->stage == DCOP_OF_TREE && it->reading.kind != DCOP_LEFT_OUT) {
            put(answer, it->name, dcop_reading_json(it->reading));
        }
    }
}
