#include "runtime/solve.h"

#include "base/units.h"
#include "runtime/wire.h"

static bool needs_tree(const dcop_method *method) {
    return method->planner && (!method->algorithm || method->algorithm->traits & DCOP_NEEDS_TREE);
}

void dcop_method_options(const dcop_method *method, const dcop_option *tables[DCOP_METHOD_TABLES]) {
    tables[0] = method->algorithm ? method->algorithm->options : NULL;
    tables[1] = needs_tree(method) ? method->planner->options : NULL;
    tables[2] = method->network ? method->network->options : NULL;
    tables[3] = method->replay_network ? method->replay_network->options : NULL;
    tables[4] = dcop_run_options;
    tables[5] = dcop_wire_options;
}

bool dcop_method_resolve(const dcop_method *method, dcop_settings *resolved, dcop_error *error) {
    const dcop_option *tables[DCOP_METHOD_TABLES];
    dcop_method_options(method, tables);
    bool ok = true;
    for (int i = 0; ok && i < DCOP_METHOD_TABLES; i++) {
        ok = dcop_settings_resolve(tables[i], method->settings, resolved, error);
    }
    return ok;
}

bool dcop_solve_plan(const dcop_problem *problem, const dcop_method *method,
                     dcop_solution *solution, dcop_run_spec *spec, dcop_error *error) {
    *solution = (dcop_solution){.status = DCOP_STOPPED, .cost = DCOP_FORBIDDEN};
    *spec = (dcop_run_spec){.algorithm = method->algorithm,
                            .settings = &solution->settings,
                            .problem = problem,
                            .seed = method->seed,
                            .memory_limit = method->memory_limit,
                            .deadline = method->deadline,
                            .keep_timeline = method->keep_timeline};
    if (!dcop_method_resolve(method, &solution->settings, error)) {
        return false;
    }
    if (!needs_tree(method)) {
        return true;
    }
    const dcop_network_kind *network =
        method->replay_network ? method->replay_network : method->network;
    dcop_tree_request request = {method->planner, &solution->settings,  network,
                                 method->seed,    method->memory_limit, method->deadline};
    solution->tree = dcop_tree_plan_for(problem, &request, error);
    if (!solution->tree) {
        return false;
    }
    spec->nodes = solution->tree->nodes;
    return !method->algorithm ||
           dcop_tree_list_separators(solution->tree, method->memory_limit, error);
}

bool dcop_solve_judge(const dcop_run_spec *spec, dcop_solution *solution, dcop_error *error) {
    const dcop_outcome *outcome = &solution->outcome;
    bool complete = spec->algorithm->traits & DCOP_COMPLETE;
    if (outcome->assignment) {
        solution->cost = dcop_problem_cost(spec->problem, outcome->assignment);
    }
    bool feasible = solution->cost != DCOP_FORBIDDEN;
    /* A local search has an answer wherever it is stopped. */
    solution->finished = outcome->ending == DCOP_RAN_TO_END || (!complete && outcome->assignment);
    if (!solution->finished) {
        solution->status = DCOP_STOPPED;
    } else if (outcome->timing_only) {
        solution->status = DCOP_DRY_RUN;
    } else if (outcome->declared_infeasible) {
        solution->status = DCOP_INFEASIBLE;
    } else if (!outcome->assignment) {
        return dcop_fail(error, DCOP_DEADLOCKED, "%s ended without a value for every variable",
                         spec->algorithm->name);
    } else if (complete) {
        solution->status = feasible ? DCOP_OPTIMAL : DCOP_INFEASIBLE;
    } else {
        solution->status = feasible ? DCOP_FEASIBLE : DCOP_STOPPED;
    }
    return true;
}

bool dcop_solve_run(const dcop_method *method, const dcop_run_spec *spec, dcop_solution *solution,
                    dcop_error *error) {
    dcop_network *network =
        method->network->open(&spec->problem->layout, &solution->settings, method->seed, error);
    if (!network) {
        return false;
    }
    bool ok = dcop_run_on(spec, network, &solution->outcome, error);
    network->close(network);
    return ok && dcop_solve_judge(spec, solution, error);
}

bool dcop_solve(const dcop_problem *problem, const dcop_method *method, dcop_solution *solution,
                dcop_error *error) {
    dcop_run_spec spec;
    return dcop_solve_plan(problem, method, solution, &spec, error) &&
           dcop_solve_run(method, &spec, solution, error);
}

bool dcop_problem_whole_value(const dcop_problem *problem, dcop_cost cost, int64_t *value) {
    char text[DCOP_VALUE_TEXT_SIZE];
    dcop_problem_value_text(problem, cost, text);
    return dcop_parse_integer(text, value);
}

void dcop_solution_free(dcop_solution *solution) {
    dcop_settings_free(&solution->settings);
    dcop_tree_free(solution->tree);
    dcop_outcome_free(&solution->outcome);
    solution->tree = NULL;
}

const char *dcop_status_name(dcop_status status) {
    static const char *const names[] = {"optimal", "feasible", "infeasible", "stopped", "dry-run"};
    return names[status];
}
