/* One connected piece of the constraint graph, numbered from 0, for searches over its depth-first
 * trees. Each vertex prefers its arcs in a certain order, and those orders with a root decide a
 * tree. */
#pragma once

#include "tree/graph.h"

typedef struct {
    int to;
    float key; /* lower is preferred; the same in both directions */
    dcop_time time;
} dcop_arc;

typedef struct {
    int count;
    const int *members; /* the variable of each vertex */
    size_t *first_arc;  /* where each vertex's arcs start, and then where the last one's end */
    dcop_arc *arcs;     /* vertex by vertex, each one's in order of key */
    int *best_parents;  /* of the shallowest tree so far */
    dcop_time best_depth;

    int *parents;     /* of the last walk */
    dcop_time *reach; /* for each vertex: the longest way down to it in the last walk */
    size_t *next_arc;
    int64_t steps; /* arcs that walks have looked at */
} dcop_piece;

typedef struct {
    int count;
    dcop_piece *items;
    int *vertex_of; /* for each variable: its number within its piece */
    dcop_arena arena;
} dcop_pieces;

/* False when memory runs out. Free the arena either way. */
bool dcop_split_graph(const dcop_graph *graph, dcop_pieces *pieces);
void dcop_pieces_best_tree(const dcop_pieces *pieces, int *parents);

/* Keys each arc by its time, except that those of the tree `parents` (over all variables) come
 * first. With NULL, walks go to the nearest neighbour. Gives the tree's root. */
int dcop_piece_prefer(dcop_piece *piece, const int *parents);
void dcop_piece_set_key(dcop_piece *piece, int a, int b, float key);

/* The generalized depth of the tree from this root, which it keeps if that is the best so far. It
 * gives up once the depth is known to pass `limit`. */
dcop_time dcop_piece_walk(dcop_piece *piece, int root, dcop_time limit);
