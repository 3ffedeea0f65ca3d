/* What DPOP will need, which follows from the tree alone. */
#pragma once

#include "dcop/agent.h"

typedef struct {
    double memory;       /* the most bytes in use at once, in whatever order the agents work */
    double largest_join; /* cells, the eliminated variable included */
    double operations;   /* cells of all joins */
} dcop_dpop_needs;

/* `cells` may be NULL if the nodes list their separators. False when memory runs out. */
bool dcop_dpop_needs_for(const dcop_problem *problem, const dcop_tree_node *nodes,
                         const double *cells, dcop_dpop_needs *needs);
