#include "campaign/ledger.h"

#include "base/map.h"
#include "base/random.h"
#include "base/units.h"
#include "campaign/record.h"

#include <math.h>
#include <stdlib.h>

/* Leaves the statement on its row, if `found`. */
static sqlite3_stmt *look_up(dcop_store *store, const char *sql, uint64_t hash, bool *found,
                             dcop_error *error) {
    sqlite3_stmt *statement = dcop_store_statement(store, sql, error);
    if (!statement) {
        return NULL;
    }
    sqlite3_bind_text(statement, 1, dcop_id_of(hash).text, -1, SQLITE_TRANSIENT);
    int step = sqlite3_step(statement);
    *found = step == SQLITE_ROW;
    return *found || step == SQLITE_DONE || dcop_store_fail(store, error) ? statement : NULL;
}

bool dcop_ledger_state(dcop_store *store, const dcop_job *job, dcop_job_state *state,
                       dcop_error *error) {
    bool found;
    sqlite3_stmt *row = look_up(store, "SELECT cause IS NULL FROM timings WHERE id = ?",
                                dcop_job_timing(job), &found, error);
    if (row) {
        *state = !found ? DCOP_MISSING : sqlite3_column_int(row, 0) ? DCOP_DONE : DCOP_FAILED;
        sqlite3_reset(row);
    }
    return row;
}

static uint64_t hash_of_request(const char *instances, uint64_t seed, const char *arguments,
                                const char *run_label) {
    uint64_t hash = dcop_hash_text(dcop_hash_text(seed, instances), arguments);
    return dcop_hash_text(hash, run_label) >> 1;
}

/* An outdated row has another key than the job that takes its place, but was asked for in the same
 * words. */
bool dcop_ledger_count_outdated(dcop_store *store, const dcop_job_list *list, size_t *count,
                                dcop_error *error) {
    dcop_sheet rows = {0};
    dcop_map requests = {0};
    bool ok = dcop_store_ask(store,
                             "SELECT i.label, i.seed, m.arguments, m.run_label FROM run_states r"
                             " JOIN instances i ON i.id = instance_id"
                             " JOIN methods m ON m.id = method_id WHERE r.outdated",
                             NULL, &rows, error);
    for (size_t row = 0; ok && row < dcop_sheet_rows(&rows); row++) {
        uint64_t request = hash_of_request(
            dcop_sheet_at(&rows, row, 0).text, (uint64_t)dcop_sheet_at(&rows, row, 1).integer,
            dcop_sheet_at(&rows, row, 2).text, dcop_sheet_at(&rows, row, 3).text);
        ok = dcop_map_entry(&requests, request) || dcop_fail_memory(error);
    }

    *count = 0;
    for (size_t i = 0; ok && requests.count > 0 && i < list->jobs.count; i++) {
        const dcop_job *job = &list->jobs.items[i];
        uint64_t request =
            hash_of_request(job->source->label.plain, job->seed, job->keyed->arguments,
                            job->keyed->labels[DCOP_RUN_LABEL].plain);
        *count += dcop_map_find(&requests, request) != NULL;
    }
    dcop_map_free(&requests);
    dcop_sheet_free(&rows);
    return ok;
}

bool dcop_ledger_solve(dcop_store *store, const dcop_job *job, bool retry_failed,
                       dcop_stored_solve *stored, dcop_arena *arena, dcop_error *error) {
    *stored = (dcop_stored_solve){0};
    bool found;
    enum { STATUS, HAS_FAILED, WAS_STOPPED, TRACE, TRACE_SIZE };
    sqlite3_stmt *row =
        look_up(store,
                "SELECT status, cause IS NOT NULL, status = 'stopped', zlib, size FROM solves"
                " LEFT JOIN traces ON solve_id = id WHERE id = ?",
                dcop_job_solve(job), &found, error);
    if (!row) {
        return false;
    }
    bool failed = found && sqlite3_column_int(row, HAS_FAILED);
    bool has_trace = found && !failed && sqlite3_column_type(row, TRACE) == SQLITE_BLOB;
    bool was_stopped = found && sqlite3_column_int(row, WAS_STOPPED);
    if (failed ? !retry_failed : has_trace || was_stopped) {
        stored->has_failed = failed;
        stored->status = dcop_arena_format(arena, "%s", sqlite3_column_text(row, STATUS));
    }
    if (has_trace) {
        stored->zlib_size = (size_t)sqlite3_column_bytes(row, TRACE);
        stored->zlib =
            dcop_arena_copy(arena, sqlite3_column_blob(row, TRACE), stored->zlib_size, 1);
        stored->trace_size = (size_t)sqlite3_column_int64(row, TRACE_SIZE);
    }
    sqlite3_reset(row);
    return !arena->failed || dcop_fail_memory(error);
}

static bool store_names(dcop_store *store, const dcop_job *job, uint64_t scenario_id,
                        double seconds, dcop_error *error) {
    char *rows = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&rows, &size);
    bool ok = out && dcop_record_job(out, job, scenario_id, seconds);
    if (out) {
        dcop_rows_checkpoint(out);
        ok = fclose(out) == 0 && ok;
    }
    ok = ok ? dcop_store_rows(store, rows, size, error) : dcop_fail_memory(error);
    free(rows);
    return ok;
}

/* A timing keeps the flags of the limits that decided it: the limit that stopped the job, and any
 * memory limit that was given, since a run can need more than the default and a planner can use
 * what there is. ?2 is the timing, ?3 and ?4 are the flags for memory and time, and ?5 is whether
 * the memory limit was given. */
static const char keep_own_limits[] =
    "UPDATE timings SET limits = iif(status = 'out-of-memory' OR ?5, ?3, '')"
    " || iif(status = 'out-of-time', ?4, '') WHERE id = ?2";

/* A job that never ran, since its solve ?1 had failed, takes the limits of another of its timings.
 */
static const char copy_limits_of_solve[] =
    "UPDATE timings SET limits = coalesce("
    " (SELECT limits FROM timings WHERE solve_id = ?1 AND id <> ?2), '') WHERE id = ?2";

static bool store_limits(dcop_store *store, const char *solve, const char *timing,
                         const dcop_child_end *end, const dcop_limits *limits, dcop_error *error) {
    char memory[64], time[64];
    bool in_mebibytes = fmod(limits->memory, 1 << 20) == 0;
    snprintf(memory, sizeof memory, " --memory-limit %.0f%s",
             limits->memory / (in_mebibytes ? 1 << 20 : 1), in_mebibytes ? "M" : "");
    snprintf(time, sizeof time, " --time-limit %ss", dcop_real_label(limits->time).text);
    return dcop_store_ask(store, end->rows ? keep_own_limits : copy_limits_of_solve,
                          DCOP_TEXTS(solve, timing, memory, limits->time > 0 ? time : "",
                                     limits->memory_is_given ? "1" : "0"),
                          NULL, error);
}

/* A stage that left no status gets one here. In both statements, ?1 is the solve, ?2 the timing,
 * and ?3 and ?4 the status and cause with which the job's process ended. A timing whose solve has
 * failed takes the solve's status and cause instead. */
static const char fail_unfinished_solve[] =
    "UPDATE solves SET status = ?3, cause = ?4 WHERE id = ?1 AND status IS NULL";
static const char fail_unfinished_timing[] = "UPDATE timings SET (status, cause) ="
                                             " (SELECT iif(s.cause IS NULL, ?3, s.status), "
                                             "coalesce(s.cause, ?4) FROM solves s WHERE s.id = ?1)"
                                             " WHERE id = ?2 AND status IS NULL";

bool dcop_ledger_commit(dcop_store *store, const dcop_job *job, bool solved_anew,
                        const dcop_child_end *end, const dcop_limits *limits, uint64_t scenario_id,
                        dcop_error *error) {
    dcop_id solve = dcop_id_of(dcop_job_solve(job));
    dcop_id timing = dcop_id_of(dcop_job_timing(job));
    const char *status = dcop_fault_status(end->fault ? end->fault : DCOP_SYSTEM_FAULT);
    const char *cause = dcop_as_utf8(end->cause, &store->arena);
    const char *const *ending = DCOP_TEXTS(solve.text, timing.text, status, cause);
    return dcop_store_ask(store, "BEGIN IMMEDIATE", NULL, NULL, error) &&
           dcop_store_ask(store,
                          solved_anew ? "DELETE FROM solves WHERE id = ?1"
                                      : "DELETE FROM timings WHERE id = ?2",
                          ending, NULL, error) &&
           store_names(store, job, scenario_id, end->seconds, error) &&
           (!end->rows || dcop_store_rows(store, end->rows, end->size, error)) &&
           dcop_store_ask(store, fail_unfinished_solve, ending, NULL, error) &&
           dcop_store_ask(store, fail_unfinished_timing, ending, NULL, error) &&
           store_limits(store, solve.text, timing.text, end, limits, error) &&
           dcop_store_ask(store, "COMMIT", NULL, NULL, error);
}
