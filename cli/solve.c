#include "analysis/bound/bound.h"
#include "frame/timing.h"
#include "traces/replay.h"

#include <math.h>

static void put_value(json_t *object, const char *key, const dcop_problem *problem,
                      dcop_cost cost) {
    int64_t whole;
    if (cost == DCOP_FORBIDDEN) {
        put(object, key, json_null());
    } else if (dcop_problem_whole_value(problem, cost, &whole)) {
        put_integer(object, key, whole);
    } else {
        put_number(object, key, dcop_problem_value(problem, cost));
    }
}

static void put_assignment(json_t *answer, const dcop_problem *problem,
                           const dcop_solution *solution) {
    const int *values = solution->status == DCOP_INFEASIBLE ? NULL : solution->outcome.assignment;
    put(answer, "assignment", values ? json_object() : json_null());
    json_t *assignment = json_object_get(answer, "assignment");
    for (int v = 0; values && v < problem->variable_count; v++) {
        const dcop_variable *variable = &problem->variables[v];
        const dcop_domain *domain = variable->domain;
        if (domain->words) {
            put_text(assignment, variable->name, domain->words[values[v]]);
        } else {
            put_integer(assignment, variable->name,
                        domain->numbers ? domain->numbers[values[v]] : values[v]);
        }
    }
}

static void put_quality(json_t *answer, const dcop_problem *problem, const dcop_outcome *outcome) {
    if (outcome->quality.count == 0) {
        return;
    }
    put_value(answer, "best_seen", problem,
              outcome->quality.items[outcome->quality.count - 1].best);
    json_t *points = put_list(answer, "quality");
    for (size_t i = 0; i < outcome->quality.count; i++) {
        const dcop_quality *point = &outcome->quality.items[i];
        json_t *row = add_row(points);
        put_ms(row, "time_ms", point->time);
        put_integer(row, "nclo", point->nclo);
        put_value(row, "current", problem, point->current);
        put_value(row, "best_seen", problem, point->best);
        put_value(row, "value", problem, point->answer);
    }
}

static bool report(const invocation *call, const dcop_problem *problem, const dcop_method *method,
                   const dcop_solution *solution, const dcop_timed_run *run, dcop_error *error) {
    double guarantee;
    if (!dcop_guarantee(problem, method, solution, &guarantee, error)) {
        return false;
    }
    json_t *answer = json_object();
    put_text(answer, "status", dcop_status_name(solution->status));
    put_value(answer, "value", problem, solution->cost);
    put_text(answer, "objective", problem->maximise ? "max" : "min");
    if (!isnan(guarantee)) {
        put_number(answer, "guarantee", guarantee);
    }
    put_quality(answer, problem, &solution->outcome);
    put_text(answer, "algorithm", method->algorithm->name);
    if (solution->tree) {
        put_tree(answer, method->planner, solution->tree);
    }
    if (run->outcome != &solution->outcome) {
        put_ms(answer, "simulated_ms", solution->outcome.runtime);
    }
    const char *warning = NULL;
    if (solution->finished && solution->outcome.ending == DCOP_AT_DEADLINE) {
        warning = "the search was cut off at the --time-limit, so this is the best assignment that "
                  "it had reached, and there is no runtime";
    }
    if (!put_timing(call, answer, run, warning, error)) {
        json_decref(answer);
        return false;
    }
    if (!solution->finished) {
        put_ms(answer, "runtime_ms", -1);
    }
    put_metrics(answer, &solution->outcome);
    put_integer(answer, "nccc", solution->outcome.nccc);
    put_integer(answer, "nclo", solution->outcome.nclo);
    put_assignment(answer, problem, solution);
    put_integer(answer, "seed", (int64_t)call->seed);
    put_settings(answer, &solution->settings);
    put_notes(answer, problem);
    return print_answer(call, answer, " seed settings quality warning ", error) &&
           (solution->finished ||
            dcop_fail(error, DCOP_OUT_OF_TIME, "%s was stopped at %s, so there is no runtime",
                      method->algorithm->name,
                      solution->outcome.ending == DCOP_AT_DEADLINE ? "the --time-limit"
                                                                   : "its budget"));
}

static bool solve_problem(const invocation *call, const dcop_problem *problem,
                          const dcop_method *method, dcop_error *error) {
    dcop_solution solution;
    dcop_trace trace = {0};
    dcop_outcome replayed = {0};
    const char *trace_path = flag(call, "trace", NULL);
    bool ok = dcop_solve(problem, method, &solution, error) &&
              dcop_trace_of(problem, method->algorithm, &solution, &trace, error) &&
              (!trace_path || !solution.finished ||
               dcop_write_file(trace_path, dcop_trace_write, &trace, error));
    dcop_timed_run run = {&trace, &solution.outcome, method->network, &solution.settings};
    if (ok && method->replay_network && solution.finished) {
        dcop_method replay = *method;
        run.network = replay.network = method->replay_network;
        run.outcome = &replayed;
        ok = dcop_replay(&trace, &replay, &solution.settings, &replayed, error);
    }
    ok = ok && draw_picture(call, problem, solution.tree, error) &&
         report(call, problem, method, &solution, &run, error);
    dcop_outcome_free(&replayed);
    dcop_trace_free(&trace);
    dcop_solution_free(&solution);
    return ok;
}

static bool solve(const invocation *call, dcop_error *error) {
    dcop_method method;
    if (!choose_method(call, &method, error)) {
        return false;
    }
    if (flag(call, "tree", NULL) && !(method.algorithm->traits & DCOP_NEEDS_TREE)) {
        tell("warning", "this algorithm takes no pseudo-tree, so --tree has no effect");
    }
    if (method.network == &dcop_ns3_network && !flag(call, "live", NULL) &&
        dcop_replay_is_exact(&method)) {
        method.replay_network = method.network;
        method.network = &dcop_distance_network;
        method.keep_timeline = true;
    }
    const dcop_option *tables[DCOP_METHOD_TABLES];
    dcop_method_options(&method, tables);
    dcop_problem *problem = load_problem(call, tables, DCOP_METHOD_TABLES, error);
    bool ok = problem && solve_problem(call, problem, &method, error);
    dcop_problem_free(problem);
    return ok;
}

const command solve_command = {
    .name = "solve",
    .operands = "FILE",
    .summary = "Solve a problem, and time the solving on a network",
    .flags =
        " algorithm tree network live clock trace picture perfetto details plugin json" FILE_FLAGS,
    .least_operands = 1,
    .most_operands = 1,
    .runs_agents = true,
    .run = solve};
