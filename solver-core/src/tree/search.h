/* The planners that search. Their budgets are in counted steps, so their trees repeat exactly. */
#ifndef DCOP_TREE_SEARCH_H
#define DCOP_TREE_SEARCH_H

#include "tree/piece.h"
#include "tree/planner.h"

extern const dcop_option dcop_shallowest_options[], dcop_optimal_options[], dcop_fastest_options[];

bool dcop_plan_shallowest(const dcop_graph *graph, const dcop_tree_request *request,
                          dcop_tree_plan *plan, dcop_error *error);
bool dcop_plan_optimal(const dcop_graph *graph, const dcop_tree_request *request,
                       dcop_tree_plan *plan, dcop_error *error);
bool dcop_plan_fastest(const dcop_graph *graph, const dcop_tree_request *request,
                       dcop_tree_plan *plan, dcop_error *error);

/* Splits the graph, and leaves a shallow tree in each piece. False when memory runs out. */
bool dcop_find_shallow_trees(const dcop_graph *graph, int64_t steps, uint64_t seed,
                             dcop_pieces *pieces);

#endif
