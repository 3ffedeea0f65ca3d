/* Applies a join's filters forwards: a value on one axis at once rules out values on later ones.
 * Without that, a join would try every combination of early axes that only a late one forbids. */
#pragma once

#include "algorithms/bfs_brc_cec_dpop/rows.h"

typedef struct {
    int size, open_count; /* its values, and how many of them have no objection */
    int *objections;      /* for each value: how many filters rule it out just now */
    int first_link;       /* starts its list of links to later axes, counted from 1; 0 for none */
} lookahead_axis;

typedef struct {
    int axis_count;
    lookahead_axis *axes;
    struct lookahead_link *links; /* for each of the join's filters */
    int64_t operations;           /* counted so far, for the caller to charge */
} row_lookahead;

/* These two are false if some axis has no value left. */
bool dcop_lookahead_open(dcop_agent *self, row_lookahead *lookahead, const row_join *join);
/* A `change` of +1 takes the value, and one of -1 takes it back. */
bool dcop_look_ahead(row_lookahead *lookahead, int place, int value, int change);
void dcop_lookahead_close(dcop_agent *self, row_lookahead *lookahead);
