#include "experiment/experiment.h"

#include "base/settings.h"
#include "base/units.h"
#include "experiment/unmade_moves.h"
#include "formats/formats.h"
#include "model/builder.h"
#include "runtime/merged_trace.h"
#include "runtime/replay.h"
#include "tables/wire.h"

#include <math.h>
#include <string.h>

static dcop_solution without_answer(const dcop_method *method, dcop_status status) {
    return (dcop_solution){.seed = method->seed,
                           .status = status,
                           .cost = DCOP_FORBIDDEN,
                           .value = NAN,
                           .guarantee = NAN};
}

bool dcop_experiment_prepare(const dcop_problem *problem, const dcop_method *method,
                             dcop_solution *solution, dcop_run_spec *spec, dcop_error *error) {
    *solution = without_answer(method, DCOP_STOPPED);
    solution->problem = problem;
    const dcop_procedure *procedure = &solution->procedure;
    if (!dcop_method_resolve(method, &solution->procedure, &solution->settings, error)) {
        return false;
    }
    solution->network = procedure->solving_network;
    solution->wire = dcop_wire_from(&solution->settings);

    bool will_replay = procedure->network != procedure->solving_network;
    *spec = (dcop_run_spec){.algorithm = method->algorithm,
                            .settings = &solution->settings,
                            .clock = dcop_clock_from(&solution->settings),
                            .wire = solution->wire,
                            .problem = problem,
                            .log = method->log,
                            .gauge = method->gauge,
                            .seed = method->seed,
                            .memory_limit = method->memory_limit,
                            .deadline = method->deadline,
                            .keep_timeline =
                                method->keep_timeline || method->keep_trace || will_replay};
    if (!procedure->planner) {
        return true;
    }

    dcop_tree_request request = {.planner = procedure->planner,
                                 .settings = &solution->settings,
                                 .clock = spec->clock,
                                 .wire = spec->wire,
                                 .network = procedure->network,
                                 .for_sweeps = method->algorithm &&
                                               method->algorithm->traits & DCOP_SWEEPS_TREE,
                                 .seed = method->seed,
                                 .memory_limit = method->memory_limit,
                                 .deadline = method->deadline,
                                 .build = &solution->build};
    solution->tree = dcop_tree_plan_for(problem, &request, error);
    if (!solution->tree) {
        return false;
    }
    spec->nodes = solution->tree->nodes;
    if (procedure->counts_build) {
        spec->start_time = solution->tree->effort.time;
        spec->earlier = &solution->build;
    }
    return !method->algorithm ||
           dcop_tree_list_separators(solution->tree, method->memory_limit, error);
}

static int count_violations(const dcop_problem *problem, const int *assignment) {
    int violations = 0;
    for (int c = 0; c < problem->constraint_count; c++) {
        const dcop_constraint *constraint = &problem->constraints[c];
        int tuple[DCOP_MOST_ARITY];
        for (int axis = 0; axis < constraint->arity; axis++) {
            tuple[axis] = assignment[constraint->scope[axis]];
        }
        violations += dcop_table_cost(constraint->table, tuple) == DCOP_FORBIDDEN;
    }
    return violations;
}

/* A build that is no part of the runtime still has a time of its own, which may deserve doubt. */
static void warn_of_build(dcop_solution *solution) {
    dcop_outcome *outcome = &solution->outcome;
    if (solution->build.warning) {
        dcop_outcome_warn(outcome, dcop_arena_format(&outcome->arena, "in building the tree, %s",
                                                     solution->build.warning));
    }
}

bool dcop_experiment_judge(const dcop_run_spec *spec, dcop_solution *solution, dcop_error *error) {
    dcop_outcome *outcome = &solution->outcome;
    bool complete = spec->algorithm->traits & DCOP_COMPLETE;
    if (outcome->assignment) {
        solution->cost = dcop_problem_cost(spec->problem, outcome->assignment);
        solution->violations = count_violations(spec->problem, outcome->assignment);
    }
    bool feasible = solution->cost != DCOP_FORBIDDEN;
    solution->value = feasible ? dcop_problem_value(spec->problem, solution->cost) : NAN;

    /* A local search has an answer wherever it is stopped. */
    solution->finished = outcome->ending == DCOP_RAN_TO_END || (!complete && outcome->assignment);
    if (!solution->finished) {
        solution->status = DCOP_STOPPED;
    } else if (outcome->timing_only) {
        solution->status = DCOP_DRY_RUN;
    } else if (outcome->declared_infeasible) {
        solution->status = DCOP_INFEASIBLE;
    } else if (!outcome->assignment) {
        return dcop_fail(error, DCOP_DEADLOCKED,
                         "%s ended without a value for every variable: none for %s",
                         spec->algorithm->name, outcome->without_value);
    } else if (complete && !outcome->doubts_optimum) {
        solution->status = feasible ? DCOP_OPTIMAL : DCOP_INFEASIBLE;
    } else {
        solution->status = feasible ? DCOP_FEASIBLE : DCOP_STOPPED;
    }

    if (!spec->earlier) {
        warn_of_build(solution);
    }
    if (solution->finished && outcome->ending == DCOP_AT_DEADLINE) {
        dcop_outcome_warn(outcome,
                          "the search was cut off at the --time-limit, so this is the best "
                          "assignment that it had reached, and there is no runtime");
    }
    return !outcome->arena.failed || dcop_fail_memory(error);
}

/* Runs on a fresh network of the solution's kind. */
static bool run_on_network(const dcop_run_spec *spec, const dcop_layout *layout,
                           const dcop_solution *solution, dcop_outcome *outcome,
                           dcop_error *error) {
    dcop_network *network = dcop_network_open(solution->network, spec->deadline, layout,
                                              &solution->settings, spec->seed, error);
    if (!network) {
        return false;
    }
    bool ok = dcop_run_on(spec, network, outcome, error);
    network->close(network);
    return ok;
}

static bool follows_moves(const dcop_solution *solution) {
    const dcop_network_kind *network = solution->network;
    return network->follows_moves && network->follows_moves(&solution->settings);
}

static bool replay_among_hosts(const dcop_run_spec *spec, dcop_solution *solution,
                               dcop_error *error) {
    const dcop_trace *trace = &solution->trace;
    dcop_network *network =
        solution->network->open(&trace->layout, &solution->settings, dcop_trace_hash(trace), error);
    if (!network) {
        return false;
    }
    bool ok = dcop_run_on(spec, network, &solution->replay, error);
    if (ok && solution->replay.ending == DCOP_RAN_TO_END) {
        dcop_outcome_free(&solution->replay);
        dcop_network *recording = solution->network->play_back(network, error);
        ok = recording && dcop_run_on(spec, recording, &solution->replay, error);
        if (recording) {
            recording->close(recording);
        }
    }
    network->close(network);
    return ok;
}

static bool replay_trace(const dcop_method *method, dcop_solution *solution, dcop_error *error) {
    const dcop_network_kind *network = method->network;
    bool is_shared = network->is_shared && network->is_shared(&solution->settings);
    if (is_shared && !dcop_trace_merge_processes(&solution->trace, error)) {
        return false;
    }
    dcop_run_spec spec = dcop_replay_spec(&solution->trace);
    spec.seed = method->seed;
    spec.memory_limit = method->memory_limit;
    spec.deadline = method->deadline;
    spec.keep_timeline = method->keep_timeline;
    spec.gauge = method->gauge;
    solution->network = network;
    solution->replayed = true;

    dcop_outcome *replay = &solution->replay;
    if (is_shared ? !replay_among_hosts(&spec, solution, error)
                  : !run_on_network(&spec, &solution->trace.layout, solution, replay, error)) {
        return false;
    }
    if (replay->ending != DCOP_RAN_TO_END) {
        return dcop_fail(error, DCOP_OUT_OF_TIME, "the replay did not end within the time limit");
    }

    dcop_outcome_warn(replay, solution->outcome.warning);
    if (!solution->trace.order_independent) {
        dcop_outcome_warn(replay, "this algorithm depends on the order of arrivals, so a replay on "
                                  "another network than its own is approximate; 'dcopnet solve' "
                                  "runs it live");
    }
    return dcop_warn_of_unmade_moves(spec.moves, spec.layout, follows_moves(solution), replay,
                                     error) &&
           (!replay->arena.failed || dcop_fail_memory(error));
}

bool dcop_experiment_run(const dcop_problem *problem, const dcop_method *method,
                         const dcop_stage_listener *listener, dcop_solution *solution,
                         dcop_error *error) {
    dcop_run_spec spec;
    bool ok = dcop_experiment_prepare(problem, method, solution, &spec, error);
    if (listener && solution->tree) {
        listener->planned(listener->context, solution);
    }
    if (!ok) {
        return false;
    }
    if (!method->algorithm) {
        solution->status = DCOP_PLANNED;
        warn_of_build(solution);
        return true;
    }

    bool is_timed = solution->network == method->network;
    /* A run that fails has a trace too, which shows how far it came. */
    bool ran = run_on_network(&spec, &problem->layout, solution, &solution->outcome, error);
    if (!dcop_trace_of(&spec, &solution->outcome, &solution->trace, error) || !ran ||
        !dcop_experiment_judge(&spec, solution, error) ||
        (is_timed &&
         !dcop_warn_of_unmade_moves(problem->moves, &problem->layout, follows_moves(solution),
                                    &solution->outcome, error)) ||
        (method->find_guarantee &&
         !method->find_guarantee(problem, solution->outcome.local_optimum, method->deadline,
                                 &solution->guarantee, error)) ||
        (listener && !listener->solved(listener->context, solution, error))) {
        return false;
    }

    bool was_cut_off = !solution->finished || solution->outcome.ending == DCOP_AT_DEADLINE;
    return is_timed || was_cut_off || replay_trace(method, solution, error);
}

static const char scale_key[] = "ms-per-metre";

bool dcop_experiment_check_replay(const dcop_method *method, dcop_error *error) {
    const dcop_option scale[] = {{.name = scale_key}, {0}};
    const dcop_option *tables[] = {method->network->options, scale};
    return dcop_settings_check(method->settings, tables, DCOP_COUNT(tables), error);
}

/* The trace's own rate is among the settings, so that they show all that was in force. */
static bool resolve_for_replay(const dcop_method *method, dcop_solution *solution,
                               dcop_error *error) {
    dcop_settings *resolved = &solution->settings;
    if (dcop_setting_text(method->settings, scale_key)) {
        const dcop_option scale[] = {*dcop_option_find(dcop_file_options, scale_key), {0}};
        if (!dcop_settings_resolve(scale, method->settings, resolved, error)) {
            return false;
        }
        solution->trace.layout.ms_per_metre = dcop_setting_real(resolved, scale_key);
    }
    dcop_label rate = dcop_real_label(solution->trace.operation_ns);
    const dcop_network_kind *network = method->network;
    return dcop_settings_resolve(network->options, method->settings, resolved, error) &&
           (!network->settle || network->settle(resolved, &solution->procedure.note, error)) &&
           dcop_settings_set(resolved, "operation-ns", rate.text, error);
}

bool dcop_experiment_replay(const dcop_trace *trace, const dcop_method *method,
                            dcop_solution *solution, dcop_error *error) {
    *solution = without_answer(method, DCOP_DRY_RUN);
    solution->trace = *trace;
    solution->trace.owns_timeline = false; /* it only borrows */
    solution->trace.arena = (dcop_arena){0};
    solution->finished =
        resolve_for_replay(method, solution, error) && replay_trace(method, solution, error);
    return solution->finished;
}

const int *dcop_solution_assignment(const dcop_solution *solution) {
    return solution->status == DCOP_INFEASIBLE ? NULL : solution->outcome.assignment;
}

const dcop_outcome *dcop_solution_timing(const dcop_solution *solution) {
    return solution->replayed ? &solution->replay : &solution->outcome;
}

dcop_label dcop_solution_kind(const dcop_solution *solution, const dcop_transfer *message) {
    /* A replayed message's kind is its place in the trace. */
    int kind = solution->replayed ? solution->trace.timeline.transfers.items[message->kind].kind
                                  : message->kind;
    const char *name = solution->trace.kinds;
    if (!name) {
        return (dcop_label){"message"};
    }
    if (kind == DCOP_ANYTIME_MESSAGE) {
        return (dcop_label){"anytime"};
    }
    for (int skipped = 0; skipped < kind && *name; skipped++) {
        name += strcspn(name, "|");
        name += *name == '|';
    }
    dcop_label label;
    size_t length = strcspn(name, "|");
    if (kind >= 0 && length > 0 && length < sizeof label.text) {
        snprintf(label.text, sizeof label.text, "%.*s", (int)length, name);
    } else {
        snprintf(label.text, sizeof label.text, "kind %d", kind);
    }
    return label;
}

static dcop_time runtime_of(const dcop_solution *solution, const dcop_outcome *outcome) {
    /* Where the time limit cuts a run off depends on the machine. */
    return solution->finished && outcome->ending != DCOP_AT_DEADLINE ? outcome->runtime : -1;
}

dcop_time dcop_solution_runtime(const dcop_solution *solution) {
    bool is_timed = solution->replayed || solution->network == solution->procedure.network;
    return is_timed ? runtime_of(solution, dcop_solution_timing(solution)) : -1;
}

dcop_time dcop_solution_simulated(const dcop_solution *solution) {
    const dcop_network_kind *network = solution->procedure.solving_network;
    return network && network->takes_link_times ? runtime_of(solution, &solution->outcome) : -1;
}

void dcop_solution_free(dcop_solution *solution) {
    dcop_outcome_free(&solution->replay);
    dcop_trace_free(&solution->trace);
    dcop_outcome_free(&solution->outcome);
    dcop_outcome_free(&solution->build);
    dcop_tree_free(solution->tree);
    solution->tree = NULL;
    dcop_settings_free(&solution->settings);
}

const char *dcop_status_name(dcop_status status) {
    static const char *const names[] = {"optimal", "feasible", "infeasible",
                                        "stopped", "dry-run",  "planned"};
    return names[status];
}
