/* The set of nodes with the largest weight that has no arc leading out of it, by a minimum cut. */
#pragma once

#include "base/vector.h"

typedef struct {
    double weight;
    int first_arc, came_by; /* `came_by` is the arc of the last search's path; arcs count from 1 */
    bool chosen;
} dcop_closure_node;

typedef struct {
    int to, next;
    double flow; /* only in a pair's forward arc: the weight moved along it */
} dcop_closure_arc;

/* Start from {0}. A failure to allocate stays in `failed`. */
typedef struct {
    DCOP_VECTOR(dcop_closure_node) nodes;
    DCOP_VECTOR(dcop_closure_arc) arcs;
    DCOP_VECTOR(int) queue;
    bool failed;
} dcop_closure;

int dcop_closure_add(dcop_closure *graph, double weight); /* gives the node */
void dcop_closure_require(dcop_closure *graph, int from, int to);
/* Sets `chosen`, and uses up the weights. */
void dcop_closure_solve(dcop_closure *graph);
void dcop_closure_clear(dcop_closure *graph);
void dcop_closure_free(dcop_closure *graph);
