/* One variable in bfs-dpop, brc-dpop or cec-dpop. They are the same phases, more or fewer:
 *
 *     tree (layers.c)  paths (reach.c)  arcs (arcs.c)  consistency (reach.c)  util, value (util.c)
 *
 * Each constraint is held by one of its variables. A variable stays in the UTIL tables until they
 * have met it and all that hold a constraint on it. */
#ifndef DCOP_ALGORITHMS_BFS_BRC_CEC_DPOP_STATE_H
#define DCOP_ALGORITHMS_BFS_BRC_CEC_DPOP_STATE_H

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
    int path[]; /* from the root, with itself last */
} tree_place;

typedef struct {
    tree_place *place; /* on a breadth-first tree */
    pair_filter hard; /* with this variable first; NULL `allowed` if no binary constraint is hard */
    bool *domain;     /* NULL until it has been narrowed */
    pair_filter reach; /* from it to the common ancestor, once it has come */
    int size;
    bool holds_mine, is_held_by_me; /* a constraint of the one is held by the other */
} neighbour_state;

typedef struct {
    row_axis axis;
    int level;   /* orders the axes */
    int balance; /* its other holders that are still to come, once its owner has been met */
    bool owner_met;
} open_variable;

typedef struct {
    row_table table;
    open_variable *open; /* for each axis */
    filter_list filters; /* between its axes, with `passes_matrices` */
} util_table;

typedef struct {
    int id;
    bool growing;
    int wanted_count;
    int *wanted; /* the ancestors whose reach it needs */
    util_table util;
} child_state;

typedef struct {
    bool breadth_first, consistent; /* which algorithm this is */
    int parent, level, child_count;
    child_state *children;
    neighbour_state *neighbours;
    int due; /* answers, in the tree and paths phases */

    tree_place *place;
    bool has_probed, grew;

    bool *domain;
    int engaged_by, unacknowledged;
    bool awake, engaged, wiped_out;

    int filter_count, filter_capacity;
    pair_filter *filters;
    int paths_heard, utils_heard;
    bool tree_done, has_reach, ready;

    int step_count, open_count;
    row_table *steps; /* of elimination, each with its variable as one axis more */
    open_variable *open;
} sparse_state;

typedef struct {
    const bool *roots; /* of the breadth-first trees */
    bool passes_matrices;
} sparse_shared;

/* These two give NULL for a variable that is not one. */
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

#endif
