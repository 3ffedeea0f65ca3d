#include "campaign/record.h"

#include "experiment/result_json.h"
#include "store/compress.h"
#include "store/schema.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static void insert_under(FILE *out, const char *table, const char *column, uint64_t hash) {
    dcop_row_insert(out, table);
    dcop_row_text(out, column, dcop_id_of(hash).text);
}

static void put_reading(FILE *out, const char *column, dcop_reading reading) {
    if (reading.kind == DCOP_WHOLE || reading.kind == DCOP_TRUTH) {
        dcop_row_integer(out, column, reading.whole);
    } else if (reading.kind == DCOP_FRACTIONAL) {
        dcop_row_real(out, column, reading.real);
    } else {
        dcop_row_text(out, column, reading.text);
    }
}

/* Adds the figures of one stage to the row. Each has a column of its name, but for the tree's
 * proof, whose column is also 0 where none was tried. */
static void put_figures(FILE *out, dcop_figures figures, dcop_figure_stage stage) {
    for (const dcop_figure *it = figures.items; it < figures.items + figures.count; it++) {
        if (it->stage == stage && strcmp(it->name, "proved_optimal") == 0) {
            dcop_row_integer(out, "tree_proved", it->reading.whole);
        } else if (it->stage == stage) {
            put_reading(out, it->name, it->reading);
        }
    }
}

static void record_metric(FILE *out, const char *table, const char *column, uint64_t hash,
                          dcop_metric metric) {
    insert_under(out, table, column, hash);
    dcop_row_text(out, "name", metric.name);
    dcop_row_real(out, "value", metric.value);
}

static void record_method(FILE *out, const dcop_keyed_method *keyed) {
    insert_under(out, "methods", "id", keyed->hash);
    dcop_row_text(out, "algorithm",
                  keyed->effective.algorithm ? keyed->effective.algorithm->name : NULL);
    dcop_row_text(out, "tree", keyed->effective.planner ? keyed->effective.planner->name : NULL);
    dcop_row_text(out, "network", keyed->effective.network ? keyed->effective.network->name : NULL);
    dcop_row_text(out, "algorithm_label", keyed->labels[DCOP_ALGORITHM_LABEL].plain);
    dcop_row_text(out, "tree_label", keyed->labels[DCOP_TREE_LABEL].plain);
    dcop_row_text(out, "network_label", keyed->labels[DCOP_NETWORK_LABEL].plain);
    dcop_row_text(out, "run_label", keyed->labels[DCOP_RUN_LABEL].plain);
    dcop_row_text(out, "settings", keyed->json);
    dcop_row_text(out, "arguments", keyed->arguments);

    for (int i = 0; i < keyed->parts.count; i++) {
        dcop_revision revision = keyed->parts.items[i].revision;
        insert_under(out, "method_revisions", "method_id", keyed->hash);
        dcop_row_text(out, "kind", revision.kind);
        dcop_row_text(out, "name", revision.name);
        dcop_row_integer(out, "revision", revision.number);
    }
}

static void record_instance(FILE *out, const dcop_job *job, dcop_arena *arena) {
    const dcop_source *source = job->source;
    const dcop_setting *density = dcop_density_in_use(&source->settings);
    /* The command overwrites this file, so it has a name that no file of the user's has. */
    const char *file = source->family ? dcop_arena_format(arena, "instance-%s.json",
                                                          dcop_id_of(dcop_job_instance(job)).text)
                                      : source->arguments;
    if (!file) {
        return;
    }
    insert_under(out, "instances", "id", dcop_job_instance(job));
    dcop_row_text(out, "name",
                  dcop_arena_format(arena, "%s seed=%" PRIu64, source->label.plain, job->seed));
    dcop_row_text(out, "family",
                  source->family    ? source->family->name
                  : source->is_part ? "part"
                                    : "file");
    dcop_row_text(out, "label", source->label.plain);
    dcop_row_integer(out, "seed", (int64_t)job->seed);
    dcop_row_text(out, "settings", source->json);
    dcop_row_real(out, "density_setting", density ? density->real : NAN);
    dcop_row_text(out, "make_command",
                  !source->family
                      ? NULL
                      : dcop_arena_format(arena, "dcopnet generate %s --seed %" PRIu64 " -o %s",
                                          source->arguments, job->seed, file));
    dcop_row_text(out, "arguments",
                  dcop_arena_format(arena, "%s --seed %" PRIu64, file, job->seed));
    dcop_row_text(out, "origin", dcop_id_of(source->origin).text);
    dcop_row_text(out, "source_id", dcop_id_of(source->hash).text);
    dcop_row_integer(out, "family_revision", source->revision);
}

bool dcop_record_job(FILE *out, const dcop_job *job, uint64_t scenario_id, double wall_seconds) {
    dcop_arena arena = {0};
    record_method(out, job->keyed);
    record_instance(out, job, &arena);

    insert_under(out, "solves", "id", dcop_job_solve(job));
    dcop_row_text(out, "instance_id", dcop_id_of(dcop_job_instance(job)).text);
    dcop_row_integer(out, "schema_version", dcop_schema_version());

    insert_under(out, "timings", "id", dcop_job_timing(job));
    dcop_row_text(out, "solve_id", dcop_id_of(dcop_job_solve(job)).text);
    dcop_row_text(out, "method_id", dcop_id_of(job->keyed->hash).text);
    dcop_row_text(out, "dcopnet_version", DCOP_VERSION);
    dcop_row_text(out, "ns3_version", job->keyed->simulator_version);
    dcop_row_integer(out, "schema_version", dcop_schema_version());
    dcop_row_text(out, "scenario_file", scenario_id ? dcop_id_of(scenario_id).text : NULL);

    insert_under(out, "wall_times", "timing_id", dcop_job_timing(job));
    dcop_row_real(out, "job_ms", 1000 * wall_seconds);
    bool ok = !arena.failed;
    dcop_arena_free(&arena);
    return ok;
}

static dcop_cost worst_cost(const dcop_problem *problem) {
    dcop_cost worst = problem->constant;
    for (int c = 0; c < problem->constraint_count; c++) {
        worst += problem->constraints[c].table->most;
    }
    return DCOP_MIN(worst, problem->bound);
}

void dcop_record_problem(FILE *out, const dcop_job *job, const dcop_problem *problem,
                         uint64_t problem_id) {
    double count = problem->variable_count;
    double arcs = 0;
    for (int v = 0; v < problem->variable_count; v++) {
        arcs += problem->variables[v].neighbour_count;
    }
    dcop_row_update(out, "instances", dcop_id_of(dcop_job_instance(job)).text);
    dcop_row_integer(out, "agents", problem->layout.agent_count);
    dcop_row_integer(out, "variables", problem->variable_count);
    dcop_row_integer(out, "constraints", problem->constraint_count);
    dcop_row_integer(out, "changing", problem->duration > 0);
    if (problem->duration > 0) {
        put_reading(out, "worst_value", dcop_cost_reading(problem, worst_cost(problem)));
    }
    dcop_row_real(out, "edge_density", count > 1 ? arcs / (count * (count - 1)) : 0);
    dcop_row_text(out, "problem_id", dcop_id_of(problem_id).text);
    dcop_row_text(out, "objective", problem->maximise ? "max" : "min");
    if (job->source->is_part) {
        return; /* a part lacks the notes of the whole */
    }
    json_t *notes = dcop_notes_json(problem);
    char *notes_text = json_dumps(notes, JSON_COMPACT);
    dcop_row_text(out, "notes", notes_text);
    free(notes_text);
    json_decref(notes);
}

void dcop_record_finding(FILE *out, const dcop_problem *problem, uint64_t problem_id,
                         dcop_finding finding) {
    insert_under(out, "optimum_searches", "id", problem_id);
    dcop_row_update(out, "optimum_searches", dcop_id_of(problem_id).text);
    dcop_row_text(out, "solver", finding.solver);
    dcop_row_text(out, "status", dcop_status_name(finding.status));
    /* An earlier search may have found an assignment, with more effort or with toulbar2. */
    if (finding.cost != DCOP_FORBIDDEN) {
        put_reading(out, "value", dcop_cost_reading(problem, finding.cost));
    }
}

void dcop_record_period_optimum(FILE *out, const dcop_problem *problem, uint64_t problem_id,
                                dcop_time start, dcop_cost optimum) {
    insert_under(out, "period_optima", "problem_id", problem_id);
    put_reading(out, "start_ms", dcop_time_reading(start));
    put_reading(out, "optimum", dcop_cost_reading(problem, optimum));
}

void dcop_record_tree(FILE *out, const dcop_job *job, const dcop_experiment *experiment) {
    dcop_row_update(out, "solves", dcop_id_of(dcop_job_solve(job)).text);
    put_figures(out, dcop_run_figures(experiment), DCOP_OF_TREE);
    insert_under(out, "planning_times", "solve_id", dcop_job_solve(job));
    dcop_row_real(out, "planning_ms", 1000 * experiment->tree->planning_seconds);
}

static void record_agent_times(FILE *out, uint64_t solve, const dcop_experiment *experiment) {
    const dcop_layout *layout = &experiment->problem->layout;
    for (int agent = 0; agent < layout->agent_count; agent++) {
        for (size_t i = 0; i < experiment->solve.phases.count; i++) {
            const dcop_phase_total *phase = &experiment->solve.phases.items[i];
            insert_under(out, "agent_times", "solve_id", solve);
            dcop_row_text(out, "agent", layout->names[agent]);
            dcop_row_text(out, "phase", phase->name);
            put_reading(out, "compute_ms", dcop_time_reading(phase->compute[agent]));
        }
    }
}

static bool record_assignment(FILE *out, uint64_t solve, const dcop_experiment *experiment) {
    json_t *assignment = dcop_assignment_json(experiment);
    char *text = json_dumps(assignment, JSON_COMPACT);
    if (text) {
        insert_under(out, "assignments", "solve_id", solve);
        dcop_row_text(out, "assignment", text);
    }
    bool ok = text || json_is_null(assignment);
    json_decref(assignment);
    free(text);
    return ok;
}

bool dcop_record_solve(FILE *out, const dcop_job *job, const dcop_experiment *experiment,
                       dcop_error *error) {
    const dcop_run_result *result = &experiment->solve;
    uint64_t solve = dcop_job_solve(job);
    if (!record_assignment(out, solve, experiment)) {
        return dcop_fail_memory(error);
    }
    dcop_row_update(out, "solves", dcop_id_of(solve).text);
    put_figures(out, dcop_run_figures(experiment), DCOP_OF_SOLVE);
    for (size_t place = 0; place < result->quality.count; place++) {
        insert_under(out, "quality", "solve_id", solve);
        put_figures(out, dcop_figures_of_point(experiment, place), DCOP_OF_SOLVE);
    }
    for (int place = 0; place < result->period_count; place++) {
        insert_under(out, "periods", "solve_id", solve);
        put_figures(out, dcop_figures_of_period(experiment, place), DCOP_OF_SOLVE);
    }
    for (size_t i = 0; i < result->metrics.count; i++) {
        record_metric(out, "solve_metrics", "solve_id", solve, result->metrics.items[i]);
    }
    record_agent_times(out, solve, experiment);
    return true;
}

bool dcop_record_trace(FILE *out, const dcop_job *job, const dcop_trace *trace, dcop_error *error) {
    dcop_bytes text = {0}, packed = {0};
    FILE *memory = open_memstream(&text.data, &text.size);
    bool ok = memory && dcop_trace_write(memory, trace, error);
    ok = memory && fclose(memory) == 0 && ok && dcop_compress(text.data, text.size, &packed, error);
    if (ok) {
        insert_under(out, "traces", "solve_id", dcop_job_solve(job));
        dcop_row_integer(out, "size", (int64_t)text.size);
        dcop_row_blob(out, "zlib", packed.data, packed.size);
    }
    free(text.data);
    free(packed.data);
    return ok || dcop_fail_memory(error);
}

static void record_node_metrics(FILE *out, uint64_t timing, const dcop_experiment *experiment) {
    const dcop_run_result *result = dcop_experiment_timing(experiment);
    const dcop_layout *layout = &experiment->trace.layout;
    for (size_t i = 0; i < result->node_metrics.count; i++) {
        for (int node = 0; node < layout->node_count; node++) {
            insert_under(out, "node_metrics", "timing_id", timing);
            dcop_row_text(out, "node", layout->names[node]);
            dcop_row_text(out, "name", result->node_metrics.items[i].name);
            dcop_row_real(out, "value", result->node_metrics.items[i].values[node]);
        }
    }
}

void dcop_record_timing(FILE *out, const dcop_job *job, const dcop_experiment *experiment) {
    const dcop_run_result *result = dcop_experiment_timing(experiment);
    uint64_t timing = dcop_job_timing(job);
    dcop_row_update(out, "timings", dcop_id_of(timing).text);
    put_figures(out, dcop_run_figures(experiment), DCOP_OF_TIMING);
    for (size_t place = 0; place < result->phases.count; place++) {
        insert_under(out, "phases", "timing_id", timing);
        put_figures(out, dcop_figures_of_phase(experiment, place), DCOP_OF_TIMING);
    }

    record_node_metrics(out, timing, experiment);
    /* A live run's metrics are all with its solve. */
    for (size_t i = 0; experiment->replayed && i < result->metrics.count; i++) {
        record_metric(out, "timing_metrics", "timing_id", timing, result->metrics.items[i]);
    }
}

void dcop_record_status(FILE *out, const dcop_job *job, bool of_solve, const char *status,
                        const char *cause) {
    dcop_row_update(out, of_solve ? "solves" : "timings",
                    dcop_id_of(of_solve ? dcop_job_solve(job) : dcop_job_timing(job)).text);
    dcop_row_text(out, "status", status);
    dcop_row_text(out, "cause", cause);
}
