#include "campaign/work.h"

#include "campaign/record.h"
#include "traces/replay.h"

#include <stdlib.h>
#include <zlib.h>

typedef struct {
    const dcop_job *job;
    dcop_method method;
    FILE *out;
    bool solved;
    dcop_error error;
} worker;

const char *dcop_fault_status(dcop_fault fault) {
    static const char *const names[] = {
        [DCOP_BAD_INPUT] = "refused",           [DCOP_BAD_USAGE] = "refused",
        [DCOP_OUT_OF_MEMORY] = "out-of-memory", [DCOP_OUT_OF_TIME] = "out-of-time",
        [DCOP_DEADLOCKED] = "deadlocked",       [DCOP_UNDELIVERED] = "undelivered",
        [DCOP_SYSTEM_FAULT] = "crashed"};
    return names[fault];
}

static void end_stage(worker *work, bool of_solve, const char *status, const char *cause) {
    dcop_record_status(work->out, work->job, of_solve, status, cause);
    dcop_rows_checkpoint(work->out);
    work->solved = true;
}

static bool replay(worker *work, const dcop_trace *trace, const char *status) {
    dcop_method method = work->method;
    dcop_settings resolved = {0};
    dcop_outcome outcome;
    method.network = method.replay_network;
    method.keep_timeline = false;
    bool ok = dcop_replay(trace, &method, &resolved, &outcome, &work->error);
    if (ok) {
        dcop_record_timing(work->out, work->job, &outcome, true);
        end_stage(work, false, status, NULL);
    }
    dcop_outcome_free(&outcome);
    dcop_settings_free(&resolved);
    return ok;
}

static bool replay_stored(worker *work, const dcop_stored_solve *stored) {
    uLongf size = stored->trace_size;
    char *text = calloc(size + 1, 1);
    dcop_trace trace = {0};
    bool ok = text || dcop_fail_memory(&work->error);
    ok = ok && (uncompress((Bytef *)text, &size, stored->zlib, stored->zlib_size) == Z_OK ||
                dcop_fail(&work->error, DCOP_BAD_INPUT, "the stored trace is damaged"));
    ok = ok && dcop_trace_parse("the stored trace", text, &trace, &work->error) &&
         replay(work, &trace, stored->status);
    dcop_trace_free(&trace);
    free(text);
    return ok;
}

static bool time_solution(worker *work, const dcop_problem *problem,
                          const dcop_solution *solution) {
    const char *status = dcop_status_name(solution->status);
    if (!solution->finished) {
        end_stage(work, true, status, "it was stopped at its budget");
        return true;
    }
    dcop_record_solution(work->out, work->job, problem, solution);
    if (!work->method.replay_network) {
        dcop_record_timing(work->out, work->job, &solution->outcome, false);
        dcop_record_status(work->out, work->job, false, status, NULL);
        end_stage(work, true, status, NULL);
        return true;
    }
    dcop_trace trace;
    bool ok = dcop_trace_of(problem, work->method.algorithm, solution, &trace, &work->error) &&
              dcop_record_trace(work->out, work->job, &trace, &work->error);
    if (ok) {
        end_stage(work, true, status, NULL);
        ok = replay(work, &trace, status);
    }
    dcop_trace_free(&trace);
    return ok;
}

static bool solve(worker *work, const dcop_problem *problem) {
    dcop_solution solution;
    dcop_run_spec spec;
    dcop_record_problem(work->out, work->job, problem);
    dcop_rows_checkpoint(work->out);
    bool ok = dcop_solve_plan(problem, &work->method, &solution, &spec, &work->error);
    if (solution.tree) {
        dcop_record_tree(work->out, work->job, &solution);
        dcop_rows_checkpoint(work->out);
    }
    if (ok && !work->method.algorithm) {
        dcop_record_status(work->out, work->job, false, "planned", NULL);
        end_stage(work, true, "planned", NULL);
    } else {
        ok = ok && dcop_solve_run(&work->method, &spec, &solution, &work->error) &&
             time_solution(work, problem, &solution);
    }
    dcop_solution_free(&solution);
    return ok;
}

dcop_fault dcop_work(const dcop_job *job, const dcop_stored_solve *stored, double memory_limit,
                     FILE *out) {
    worker work = {.job = job, .method = job->recipe->method, .out = out, .solved = stored};
    work.method.seed = job->seed;
    work.method.memory_limit = memory_limit;
    work.method.keep_timeline = work.method.replay_network;
    bool ok;
    if (stored) {
        ok = replay_stored(&work, stored);
    } else {
        const dcop_source *source = job->source;
        dcop_problem *problem =
            source->family
                ? dcop_family_generate(source->family, &source->settings, job->seed, &work.error)
                : dcop_problem_read(source->path, &source->settings, job->seed, &work.error);
        ok = problem && (source->family || dcop_source_check(source, &work.error)) &&
             solve(&work, problem);
        dcop_problem_free(problem);
    }
    if (!ok) {
        end_stage(&work, !work.solved, dcop_fault_status(work.error.fault), work.error.message);
    }
    return ok ? DCOP_NO_FAULT : work.error.fault;
}
