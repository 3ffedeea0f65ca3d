/* The campaign's dealings with the store: what is missing, and each job's one transaction. */
#ifndef CAMPAIGN_LEDGER_H
#define CAMPAIGN_LEDGER_H

#include "campaign/child.h"
#include "store/store.h"

typedef struct {
    double memory, time;  /* bytes; seconds, or 0 */
    bool memory_is_given; /* and is not the default */
} dcop_limits;

typedef enum { DCOP_MISSING, DCOP_DONE, DCOP_FAILED } dcop_job_state;

bool dcop_ledger_state(dcop_store *store, const dcop_job *job, dcop_job_state *state,
                       dcop_error *error);

/* How many of the list of jobs's jobs take the place of an outdated row. */
bool dcop_ledger_count_outdated(dcop_store *store, const dcop_job_list *list, size_t *count,
                                dcop_error *error);

/* Looks for the job's solve. What it gives lives in `arena`. */
bool dcop_ledger_solve(dcop_store *store, const dcop_job *job, bool retry_failed,
                       dcop_stored_solve *stored, dcop_arena *arena, dcop_error *error);

/* Stores a job whole or not at all, in place of an earlier failure. `solved_anew` is whether the
 * job had to solve. A stage that left no status gets that of the failure. */
bool dcop_ledger_commit(dcop_store *store, const dcop_job *job, bool solved_anew,
                        const dcop_child_end *end, const dcop_limits *limits, uint64_t scenario_id,
                        dcop_error *error);

#endif
