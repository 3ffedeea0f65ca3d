/* The store's side of the searches for optima: which are missing, and each one's transaction. */
#ifndef CAMPAIGN_SEARCH_LEDGER_H
#define CAMPAIGN_SEARCH_LEDGER_H

#include "campaign/child.h"
#include "store/store.h"

/* Leaves one search for each problem that nothing has proved, and on which such means are untried.
 */
bool dcop_ledger_narrow_searches(dcop_store *store, dcop_jobs *searches, dcop_search_means means,
                                 bool retry_failed, dcop_error *error);
bool dcop_ledger_commit_search(dcop_store *store, const dcop_job *job, const dcop_child_end *end,
                               dcop_search_means means, dcop_error *error);
/* How many of these searches are for a problem whose optimum is not known. */
bool dcop_ledger_count_unproved(dcop_store *store, const dcop_jobs *searches, size_t *count,
                                dcop_error *error);

#endif
