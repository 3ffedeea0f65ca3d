#include "campaign/notes.h"

#include "base/map.h"
#include "store/rows.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static bool add_note(dcop_notebook *book, const char *label, const char *text, bool varies,
                     dcop_arena *arena) {
    int place = dcop_names_find(&book->places, text);
    if (place >= 0) {
        book->notes.items[place].source_count++;
        book->notes.items[place].varies |= varies;
        return true;
    }
    dcop_campaign_note note = {dcop_arena_text(arena, text), dcop_arena_text(arena, label), 1,
                               varies};
    return !arena->failed && dcop_names_put(&book->places, note.text, (int)book->notes.count) &&
           DCOP_PUSH(&book->notes, note);
}

const char *dcop_note_sentence(const dcop_campaign_note *note, dcop_arena *arena) {
    char others[48] = "";
    if (note->source_count > 1) {
        snprintf(others, sizeof others, " and %zu more", note->source_count - 1);
    }
    return dcop_arena_format(arena, "%s%s: %s%s", note->first_label, others, note->text,
                             note->varies ? " (and likewise for other seeds)" : "");
}

void dcop_notebook_free(dcop_notebook *book) {
    free(book->notes.items);
    dcop_names_free(&book->places);
}

/* Each such job has a solve_place of its own, so that any worker can take it. */
static bool add_reading(dcop_jobs *readings, dcop_job job, dcop_job_purpose purpose) {
    job.purpose = purpose;
    job.place = job.solve_place = readings->count;
    return DCOP_PUSH(readings, job);
}

typedef struct {
    dcop_fault fault;
    const char *texts, *end; /* the notes or the error, each with its NUL */
} verdict;

typedef struct {
    verdict *verdicts; /* by the job's place */
    dcop_arena *arena;
} file_check;

static bool keep_verdict(void *context, const dcop_job *job, const dcop_child_end *end,
                         dcop_error *error) {
    file_check *check = context;
    bool is_whole = end->size > 0 && end->rows[end->size - 1] == '\0';
    const char *texts = dcop_arena_copy(check->arena, end->rows, is_whole ? end->size : 0, 1);
    if (texts && is_whole) {
        check->verdicts[job->place] = (verdict){end->fault, texts, texts + end->size};
    }
    return texts || dcop_fail_memory(error);
}

/* Of a file's instances, only the places of the agents depend on the seed, and that note names it.
 */
static bool gather_file_notes(const dcop_job *job, verdict found, bool has_other_seeds,
                              dcop_notebook *book, dcop_arena *arena) {
    char seed[32];
    snprintf(seed, sizeof seed, "from seed %" PRIu64, job->seed);
    bool ok = true;
    for (const char *text = found.texts; ok && text != found.end; text += strlen(text) + 1) {
        ok = add_note(book, dcop_name_shown(job->source->label), text,
                      has_other_seeds && strstr(text, seed), arena);
    }
    return ok;
}

static bool is_refusal(dcop_fault fault) {
    return fault == DCOP_BAD_INPUT || fault == DCOP_BAD_USAGE;
}

/* The verdicts are in the order of the jobs, whichever reading ended first. */
static bool refuse_first(const verdict *verdicts, size_t count, dcop_error *error) {
    const char *first = NULL;
    size_t others = 0;
    for (const verdict *it = verdicts; it < verdicts + count; it++) {
        if (is_refusal(it->fault)) {
            others += first && strcmp(first, it->texts) != 0;
            first = first ? first : it->texts;
        }
    }
    return !first || (others ? dcop_fail(error, DCOP_BAD_INPUT, "%s (and %zu more %s refused)",
                                         first, others, others > 1 ? "files are" : "file is")
                             : dcop_fail(error, DCOP_BAD_INPUT, "%s", first));
}

bool dcop_check_files(const dcop_campaign *campaign, dcop_job_list *list, dcop_notebook *book,
                      dcop_error *error) {
    dcop_jobs readings = {0};
    dcop_map seen = {0};
    bool ok = true, has_other_seeds = false;
    for (const dcop_job *job = list->jobs.items; ok && job < list->jobs.items + list->jobs.count;
         job++) {
        if (job->source->family || !dcop_is_in_shard(campaign, job)) {
            continue;
        }
        const int64_t *seed = dcop_map_find(&seen, job->source->hash >> 1);
        has_other_seeds |= seed && (uint64_t)*seed != job->seed;
        int64_t *entry = seed ? NULL : dcop_map_entry(&seen, job->source->hash >> 1);
        ok = seed || (entry && add_reading(&readings, *job, DCOP_CHECK_FILE));
        if (entry) {
            *entry = (int64_t)job->seed;
        }
    }
    file_check check = {DCOP_NEW(&list->arena, verdict, readings.count), &list->arena};
    ok = ((ok && check.verdicts) || dcop_fail_memory(error)) &&
         dcop_campaign_read(campaign, NULL, &readings, keep_verdict, &check, error) &&
         refuse_first(check.verdicts, readings.count, error);
    for (size_t i = 0; ok && i < readings.count; i++) {
        ok = check.verdicts[i].fault != DCOP_NO_FAULT ||
             gather_file_notes(&readings.items[i], check.verdicts[i], has_other_seeds, book,
                               &list->arena) ||
             dcop_fail_memory(error);
    }
    dcop_map_free(&seen);
    free(readings.items);
    return ok;
}

static bool store_description(void *store, const dcop_job *job, const dcop_child_end *end,
                              dcop_error *error) {
    (void)job;
    return dcop_store_script(store, "BEGIN IMMEDIATE", error) &&
           dcop_store_rows(store, end->rows, end->size, error) &&
           dcop_store_script(store, "COMMIT", error);
}

/* An instance without `agents` has never been read to its end, and would fail here too. */
bool dcop_complete_notes(const dcop_campaign *campaign, dcop_store *store,
                         const dcop_job_list *list, dcop_error *error) {
    dcop_sheet ids = {0};
    dcop_map lacking = {0};
    dcop_jobs readings = {0};
    bool ok = dcop_store_ask(
        store, "SELECT id FROM instances WHERE notes ISNULL AND agents NOTNULL", NULL, &ids, error);
    for (size_t row = 0; ok && row < dcop_sheet_rows(&ids); row++) {
        uint64_t id = strtoull(dcop_sheet_at(&ids, row, 0).text, NULL, 16);
        ok = dcop_map_entry(&lacking, id >> 1) || dcop_fail_memory(error);
    }
    for (size_t i = 0; ok && lacking.count > 0 && i < list->jobs.count; i++) {
        const dcop_job *job = &list->jobs.items[i];
        int64_t *is_taken = dcop_map_find(&lacking, dcop_job_instance(job) >> 1);
        if (is_taken && !*is_taken && dcop_is_in_shard(campaign, job)) {
            *is_taken = true;
            ok = add_reading(&readings, *job, DCOP_DESCRIBE) || dcop_fail_memory(error);
        }
    }
    ok = ok && dcop_campaign_read(campaign, store, &readings, store_description, store, error);
    dcop_sheet_free(&ids);
    dcop_map_free(&lacking);
    free(readings.items);
    return ok;
}

bool dcop_gather_family_notes(dcop_store *store, const char *scenario, dcop_job_list *list,
                              dcop_notebook *book, dcop_error *error) {
    enum { LABEL, NOTE, VARIES };
    dcop_sheet rows = {0};
    /* Beside min(), SQLite takes the other columns from the row that has the least. */
    bool ok = dcop_store_ask(
        store,
        "SELECT label, note, count(DISTINCT note) > 1, min(seed) FROM notes"
        " WHERE family <> 'file' AND instance_id IN (SELECT instance_id FROM scenario_runs"
        " JOIN timings t ON t.id = timing_id JOIN solves s ON s.id = solve_id WHERE scenario = ?)"
        " GROUP BY label, source_id, kind",
        &scenario, &rows, error);
    for (size_t row = 0; ok && row < dcop_sheet_rows(&rows); row++) {
        ok = add_note(book, dcop_sheet_at(&rows, row, LABEL).text,
                      dcop_sheet_at(&rows, row, NOTE).text,
                      dcop_sheet_at(&rows, row, VARIES).integer, &list->arena) ||
             dcop_fail_memory(error);
    }
    dcop_sheet_free(&rows);
    return ok;
}
