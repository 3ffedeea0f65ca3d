/* Questions to the store: saved queries, a user's SQL, and the correlation tables. */
#pragma once

#include "store/embedded.h"
#include "store/store.h"

typedef struct {
    const char *scenario;  /* NULL for all */
    bool by_agents;        /* correlate each number of agents apart */
    bool has_deadlines;    /* their table will be asked for, so its caveats apply */
    const char *deadlines; /* seconds, such as "0.5,5"; NULL for the usual ones */
    const char *condition; /* NULL, or the user's SQL on the view `described_runs` */
} dcop_selection;

/* Narrows the views that the saved queries read. Call it once for a connection. */
bool dcop_select(dcop_store *store, dcop_selection selection, dcop_error *error);

/* Makes the view `described_runs`: `selected` with a column for each of `setting_aliases`.
 * Call dcop_select first. */
bool dcop_describe_runs(dcop_store *store, dcop_error *error);

/* Works out the view `judged_runs` once, for a caller that is about to ask many questions. */
bool dcop_freeze_selection(dcop_store *store, dcop_error *error);

/* What the reader of a table should know. Each is NULL or a sentence, which lasts until the store
 * closes. */
typedef struct {
    const char *versions; /* that the runs come from several versions of ns-3 */
    const char *caption;  /* that, and the condition that chose the runs */
    const char *notes[4]; /* on runs or deadlines that the tables lack */
} dcop_caveats;

/* Call dcop_select first. */
bool dcop_find_caveats(dcop_store *store, dcop_caveats *caveats, dcop_error *error);

/* Runs a saved query by its name, or one statement of SQL, which may only read. */
bool dcop_query(dcop_store *store, const char *name_or_sql, dcop_sheet *rows, dcop_error *error);

typedef struct {
    char text[128];
} dcop_title;

dcop_title dcop_query_summary(const dcop_embedded_text *query);

#define DCOP_SIZES_TITLE "Table 1. Means of the largest separator and message, also in packets"
#define DCOP_CORRELATIONS_TITLE "Table 2. Correlations, with Pearson's 95% interval"

/* Runs a saved query into the temporary table `kept`, in place of the last one. */
bool dcop_keep_query(dcop_store *store, const char *name, dcop_error *error);

/* Table 1 and Table 2, from one pass over the results. */
bool dcop_correlation_tables(dcop_store *store, dcop_sheet *sizes, dcop_sheet *correlations,
                             dcop_error *error);
bool dcop_store_correlations(dcop_store *store, dcop_error *error);
