/* What a name on a figure's axis, or one for its panels, stands for. */
#pragma once

#include "store/query.h"

typedef struct {
    const char *name, *title;
    const char *sql;  /* of `judged_runs j` and `described_runs d` */
    const char *size; /* NULL, or the SQL for what this is a percentage of */
    /* What of the runs' labels this shows: a setting as "KEY=", or some parts. Each may be "". */
    const char *piece, *parts;
    bool is_answer; /* it is of the answer, so only contestants have it */
} dcop_term;

/* Finds a column of `results`, a setting, a gap or a metric. Its texts last until the store closes.
 * Call dcop_describe_runs first. */
bool dcop_term_find(dcop_store *store, const char *name, dcop_term *term, dcop_error *error);
