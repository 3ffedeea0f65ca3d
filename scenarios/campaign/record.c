#include "campaign/record.h"

#include "algorithms/dpop/sizes.h"
#include "base/random.h"
#include "base/units.h"
#include "experiment/figures.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <zlib.h>

static double milliseconds(dcop_time time) {
    return time < 0 ? NAN : (double)time / DCOP_MILLISECOND;
}

static void insert_under(FILE *out, const char *table, const char *column, uint64_t hash) {
    dcop_row_insert(out, table);
    dcop_row_text(out, column, dcop_id_of(hash).text);
}

static void record_metric(FILE *out, const char *table, const char *column, uint64_t hash,
                          dcop_metric metric) {
    insert_under(out, table, column, hash);
    dcop_row_text(out, "name", metric.name);
    dcop_row_real(out, "value", metric.value);
    dcop_row_end(out);
}

static void record_method(FILE *out, const dcop_recipe *recipe) {
    insert_under(out, "methods", "id", recipe->hash);
    dcop_row_text(out, "algorithm",
                  recipe->procedure.algorithm ? recipe->procedure.algorithm->name : NULL);
    dcop_row_text(out, "tree", recipe->procedure.planner ? recipe->procedure.planner->name : NULL);
    dcop_row_text(out, "network",
                  recipe->procedure.network ? recipe->procedure.network->name : NULL);
    dcop_row_text(out, "algorithm_label", recipe->algorithm_label.plain);
    dcop_row_text(out, "tree_label", recipe->tree_label.plain);
    dcop_row_text(out, "network_label", recipe->network_label.plain);
    dcop_row_text(out, "run_label", recipe->run_label.plain);
    dcop_row_text(out, "settings", recipe->json);
    dcop_row_text(out, "arguments", recipe->arguments);
    dcop_row_end(out);

    for (int i = 0; i < recipe->parts.count; i++) {
        dcop_revision revision = recipe->parts.items[i].revision;
        if (revision.kind) {
            insert_under(out, "method_revisions", "method_id", recipe->hash);
            dcop_row_text(out, "kind", revision.kind);
            dcop_row_text(out, "name", revision.name);
            dcop_row_integer(out, "revision", revision.number);
            dcop_row_end(out);
        }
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
    dcop_row_text(out, "family", source->family ? source->family->name : "file");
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
    dcop_row_integer(out, "family_revision", source->family ? source->family->revision : 0);
    dcop_row_end(out);
}

bool dcop_record_job(FILE *out, const dcop_job *job, const char *ns3_version, double wall_seconds) {
    dcop_arena arena = {0};
    record_method(out, job->recipe);
    record_instance(out, job, &arena);

    insert_under(out, "solves", "id", dcop_job_solve(job));
    dcop_row_text(out, "instance_id", dcop_id_of(dcop_job_instance(job)).text);
    dcop_row_end(out);

    insert_under(out, "timings", "id", dcop_job_timing(job));
    dcop_row_text(out, "solve_id", dcop_id_of(dcop_job_solve(job)).text);
    dcop_row_text(out, "method_id", dcop_id_of(job->recipe->hash).text);
    dcop_row_text(out, "dcopnet_version", DCOP_VERSION);
    dcop_row_text(out, "ns3_version",
                  job->recipe->procedure.network && job->recipe->procedure.network->version
                      ? ns3_version
                      : NULL);
    dcop_row_end(out);

    insert_under(out, "wall_times", "timing_id", dcop_job_timing(job));
    dcop_row_real(out, "job_ms", 1000 * wall_seconds);
    dcop_row_end(out);
    bool ok = !arena.failed;
    dcop_arena_free(&arena);
    return ok;
}

void dcop_record_problem(FILE *out, const dcop_job *job, const dcop_problem *problem) {
    double count = problem->variable_count;
    double arcs = 0;
    for (int v = 0; v < problem->variable_count; v++) {
        arcs += problem->variables[v].neighbour_count;
    }
    dcop_row_update(out, "instances", dcop_id_of(dcop_job_instance(job)).text);
    dcop_row_integer(out, "agents", problem->layout.agent_count);
    dcop_row_integer(out, "variables", problem->variable_count);
    dcop_row_integer(out, "constraints", problem->constraint_count);
    dcop_row_real(out, "edge_density", count > 1 ? arcs / (count * (count - 1)) : 0);
    dcop_row_text(out, "objective", problem->maximise ? "max" : "min");
    dcop_row_end(out);
}

void dcop_record_tree(FILE *out, const dcop_job *job, const dcop_solution *solution) {
    const dcop_tree *tree = solution->tree;
    double largest;
    dcop_row_update(out, "solves", dcop_id_of(dcop_job_solve(job)).text);
    dcop_row_real(out, "depth_ms", milliseconds(tree->depth));
    dcop_row_integer(out, "width", tree->width);
    dcop_row_real(out, "util_bytes", dcop_dpop_util_bytes(tree, &solution->wire, &largest));
    dcop_row_integer(out, "tree_proved", tree->proved);
    dcop_row_end(out);

    if (tree->effort.distributed) {
        dcop_metric metrics[] = {{"build_ms", milliseconds(tree->effort.time)},
                                 {"build_messages", (double)tree->effort.messages},
                                 {"build_bytes", (double)tree->effort.bytes}};
        for (size_t i = 0; i < DCOP_COUNT(metrics); i++) {
            record_metric(out, "solve_metrics", "solve_id", dcop_job_solve(job), metrics[i]);
        }
    }
    insert_under(out, "planning_times", "solve_id", dcop_job_solve(job));
    dcop_row_real(out, "planning_ms", 1000 * tree->planning_seconds);
    dcop_row_end(out);
}

static void put_value(FILE *out, const char *column, const dcop_problem *problem, dcop_cost cost) {
    dcop_reading reading = dcop_cost_reading(problem, cost);
    if (reading.kind == DCOP_WHOLE) {
        dcop_row_integer(out, column, reading.whole);
    } else {
        dcop_row_real(out, column, reading.real);
    }
}

static void record_details(FILE *out, uint64_t solve, const dcop_problem *problem,
                           const dcop_outcome *outcome) {
    for (int agent = 0; agent < problem->layout.agent_count; agent++) {
        for (size_t i = 0; i < outcome->phases.count; i++) {
            insert_under(out, "agent_times", "solve_id", solve);
            dcop_row_text(out, "agent", problem->layout.names[agent]);
            dcop_row_text(out, "phase", outcome->phases.items[i].name);
            dcop_row_real(out, "compute_ms", milliseconds(outcome->phases.items[i].compute[agent]));
            dcop_row_end(out);
        }
    }
    for (size_t i = 0; i < outcome->metrics.count; i++) {
        record_metric(out, "solve_metrics", "solve_id", solve, outcome->metrics.items[i]);
    }
    for (size_t i = 0; i < outcome->quality.count; i++) {
        const dcop_quality *point = &outcome->quality.items[i];
        insert_under(out, "quality", "solve_id", solve);
        dcop_row_real(out, "time_ms", milliseconds(point->time));
        dcop_row_integer(out, "nclo", point->nclo);
        put_value(out, "current", problem, point->current);
        put_value(out, "best_seen", problem, point->best);
        put_value(out, "value", problem, point->answer);
        dcop_row_end(out);
    }
}

void dcop_record_solution(FILE *out, const dcop_job *job, const dcop_problem *problem,
                          const dcop_solution *solution) {
    const dcop_outcome *outcome = &solution->outcome;
    size_t points = outcome->quality.count;
    dcop_row_update(out, "solves", dcop_id_of(dcop_job_solve(job)).text);
    put_value(out, "value", problem, solution->cost);
    put_value(out, "best_seen", problem,
              points ? outcome->quality.items[points - 1].best : DCOP_FORBIDDEN);
    if (dcop_solution_assignment(solution)) {
        dcop_row_integer(out, "violations", solution->violations);
    }
    dcop_row_integer(out, "largest_message_bytes", outcome->largest_message);
    dcop_row_integer(out, "messages", outcome->messages);
    dcop_row_integer(out, "bytes", outcome->bytes);
    dcop_row_integer(out, "nccc", outcome->nccc);
    dcop_row_integer(out, "nclo", outcome->nclo);
    dcop_row_real(out, "simulated_ms", milliseconds(dcop_solution_simulated(solution)));
    dcop_row_end(out);
    record_details(out, dcop_job_solve(job), problem, outcome);
}

bool dcop_record_trace(FILE *out, const dcop_job *job, const dcop_trace *trace, dcop_error *error) {
    char *text = NULL;
    size_t size = 0;
    FILE *memory = open_memstream(&text, &size);
    bool ok = memory && dcop_trace_write(memory, trace, error);
    ok = memory && fclose(memory) == 0 && ok;
    uLongf packed_size = compressBound(size);
    Bytef *packed = ok ? malloc(packed_size) : NULL;
    ok = packed && compress2(packed, &packed_size, (Bytef *)text, size, Z_BEST_SPEED) == Z_OK;
    if (ok) {
        insert_under(out, "traces", "solve_id", dcop_job_solve(job));
        dcop_row_integer(out, "size", (int64_t)size);
        dcop_row_blob(out, "zlib", packed, packed_size);
        dcop_row_end(out);
    }
    free(text);
    free(packed);
    return ok || dcop_fail_memory(error);
}

static void record_node_metrics(FILE *out, uint64_t timing, const dcop_solution *solution) {
    const dcop_outcome *outcome = dcop_solution_timing(solution);
    const dcop_layout *layout = &solution->trace.layout;
    for (size_t i = 0; i < outcome->node_metrics.count; i++) {
        for (int node = 0; node < layout->node_count; node++) {
            insert_under(out, "node_metrics", "timing_id", timing);
            dcop_row_text(out, "node", layout->names[node]);
            dcop_row_text(out, "name", outcome->node_metrics.items[i].name);
            dcop_row_real(out, "value", outcome->node_metrics.items[i].values[node]);
            dcop_row_end(out);
        }
    }
}

void dcop_record_timing(FILE *out, const dcop_job *job, const dcop_solution *solution) {
    const dcop_outcome *outcome = dcop_solution_timing(solution);
    uint64_t timing = dcop_job_timing(job);
    dcop_row_update(out, "timings", dcop_id_of(timing).text);
    dcop_row_real(out, "runtime_ms", milliseconds(dcop_solution_runtime(solution)));
    dcop_row_text(out, "warning", outcome->warning);
    dcop_row_end(out);
    for (size_t i = 0; i < outcome->phases.count; i++) {
        const dcop_phase_total *phase = &outcome->phases.items[i];
        insert_under(out, "phases", "timing_id", timing);
        dcop_row_text(out, "phase", phase->name);
        dcop_row_real(out, "end_ms", milliseconds(phase->end));
        dcop_row_integer(out, "messages", phase->messages);
        dcop_row_integer(out, "bytes", phase->bytes);
        dcop_row_end(out);
    }

    record_node_metrics(out, timing, solution);
    /* A live run's metrics are all with its solve. */
    for (size_t i = 0; solution->replayed && i < outcome->metrics.count; i++) {
        record_metric(out, "timing_metrics", "timing_id", timing, outcome->metrics.items[i]);
    }
}

void dcop_record_status(FILE *out, const dcop_job *job, bool of_solve, const char *status,
                        const char *cause) {
    dcop_row_update(out, of_solve ? "solves" : "timings",
                    dcop_id_of(of_solve ? dcop_job_solve(job) : dcop_job_timing(job)).text);
    dcop_row_text(out, "status", status);
    dcop_row_text(out, "cause", cause);
    dcop_row_end(out);
}
