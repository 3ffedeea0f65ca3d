/* One variable in bfs-dpop, brc-dpop or cec-dpop. They are the same phases, more or fewer:
 *
 *     tree (layers.c)  paths (reach.c)  arcs (arcs.c)  consistency (reach.c)  util, value (util.c)
 *
 * Each constraint is held by one of its variables. A variable stays in the UTIL tables until they
 * have met it and all that hold a constraint on it. */
#pragma once

#include "algorithms/bfs_brc_cec_dpop/rows.h"

enum {
    SPARSE_PULSE,
    SPARSE_PROBE,
    SPARSE_JOINED,
    SPARSE_TAKEN,
    SPARSE_LAYER_DONE,
    SPARSE_TREE_DONE,
    SPARSE_PATHS,
    SPARSE_WAKE,
    SPARSE_DOMAIN,
    SPARSE_ACK,
    SPARSE_REACH,
    SPARSE_CROSS,
    SPARSE_UTIL,
    SPARSE_VALUE,
    SPARSE_INFEASIBLE
};
#define SPARSE_KINDS                                                                               \
    "pulse|probe|joined|taken|layer-done|tree-done|paths|wake|domain|ack|reach|cross|util|value|"  \
    "infeasible"

typedef struct {
    int degree, level;
    int path[]; /* the variables from the root down to this one */
} tree_place;

typedef struct {
    tree_place *place;  /* the neighbour's, on a breadth-first tree */
    pair_filter hard;   /* the pairs that binary constraints allow; NULL `allowed` if all are */
    bool *domain;       /* the neighbour's remaining values; NULL until it has dropped one */
    pair_filter reach;  /* from the neighbour to the common ancestor, once it has come */
    int size;           /* of the neighbour's domain */
    bool holds_mine;    /* the neighbour holds a constraint on this variable */
    bool is_held_by_me; /* this variable holds a constraint on the neighbour */
} neighbour_state;

/* A variable that is still an axis of the UTIL tables on their way up. */
typedef struct {
    row_axis axis;
    int level;      /* orders the axes */
    int balance;    /* its holders that the tables have not met yet, once `owner_met` is set */
    bool owner_met; /* the tables have passed through the variable itself */
} open_variable;

typedef struct {
    row_table table;
    open_variable *open; /* for each axis */
    filter_list filters; /* between its axes, with `passes_matrices` */
} util_table;

typedef struct {
    int id;
    bool growing; /* the child's subtree gained a variable at the last pulse */
    int wanted_count;
    int *wanted; /* the ancestors to which the child needs matrices */
    util_table util;
} child_state;

typedef struct {
    bool breadth_first, consistent; /* which algorithm this is */
    int parent, level, child_count;
    child_state *children;
    neighbour_state *neighbours;
    int due; /* replies to this variable's probes and pulses that are still to come */

    tree_place *place;
    bool has_probed, grew;

    bool *domain; /* for each own value: whether arc consistency has left it */
    /* `engaged_by` sent the message to acknowledge last, or is -1. */
    int engaged_by, unacknowledged;
    bool awake, engaged, wiped_out;

    int filter_count, filter_capacity;
    pair_filter *filters;
    int paths_heard, utils_heard;
    bool tree_done, has_reach, ready; /* `ready`: it has every filter that its join needs */

    int step_count, open_count;
    row_table *steps; /* each elimination's result; `axes` goes on with the eliminated variable */
    open_variable *open;
} sparse_state;

typedef struct {
    const bool *roots; /* of the breadth-first trees */
    bool passes_matrices;
} sparse_shared;

static inline bool is_listed(const int *variables, int count, int variable) {
    bool listed = false;
    for (int i = 0; i < count; i++) {
        listed |= variables[i] == variable;
    }
    return listed;
}

/* These give NULL if the variable is no neighbour, or no child. */
neighbour_state *dcop_sparse_neighbour(const dcop_agent *self, const sparse_state *state,
                                       int variable);
child_state *dcop_sparse_child(const sparse_state *state, int variable);

/* The variable that holds a constraint. On a pseudo-tree it is -1 for any variable below this one.
 */
int dcop_sparse_holder(const dcop_agent *self, const sparse_state *state,
                       const dcop_constraint *constraint);
/* Adds a filter to those that this variable's joins apply. */
void dcop_sparse_keep(dcop_agent *self, sparse_state *state, pair_filter filter);

void dcop_sparse_tell_children(dcop_agent *self, const sparse_state *state, int kind);
void dcop_sparse_tree_done(dcop_agent *self, sparse_state *state);
void dcop_sparse_give_up(dcop_agent *self, sparse_state *state); /* the problem has no solution */
