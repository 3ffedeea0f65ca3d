/* What the readers and generators have to say about a campaign's problems. */
#pragma once

#include "campaign/runner.h"

/* One note, for all the instances that have it. Its texts live in the arena of the job list. */
typedef struct {
    const char *text;
    const char *first_label;
    size_t source_count;
    bool varies; /* other seeds have it with other numbers */
} dcop_campaign_note;

/* Start from {0}. */
typedef struct {
    DCOP_VECTOR(dcop_campaign_note) notes;
    dcop_names places; /* each note's place in `notes`, by its text */
} dcop_notebook;

/* Reads each of the shard's problem files once, as a job would, and gathers its notes. It fails
 * with the reader's message if one is refused. A limit that a reading passes is left for the jobs
 * to report. */
bool dcop_check_files(const dcop_campaign *campaign, dcop_job_list *list, dcop_notebook *book,
                      dcop_error *error);

/* Reads again those stored instances of the list's jobs that lack their notes. The list must not
 * have been narrowed yet. */
bool dcop_complete_notes(const dcop_campaign *campaign, dcop_store *store,
                         const dcop_job_list *list, dcop_error *error);

/* Gathers the stored notes of the instances that a scenario generates. */
bool dcop_gather_family_notes(dcop_store *store, const char *scenario, dcop_job_list *list,
                              dcop_notebook *book, dcop_error *error);

/* The note with the instances that it is about. NULL when memory runs out. */
const char *dcop_note_sentence(const dcop_campaign_note *note, dcop_arena *arena);

void dcop_notebook_free(dcop_notebook *book);
