/* The planners that search. Their budgets are in counted steps, so their trees repeat exactly,
 * unless a deadline cuts them short. */
#ifndef DCOP_TREE_SEARCH_H
#define DCOP_TREE_SEARCH_H

#include "base/machine.h"
#include "tree/piece.h"
#include "tree/planner.h"

extern const dcop_option dcop_shallowest_options[], dcop_optimal_options[], dcop_fastest_options[];

bool dcop_plan_shallowest(const dcop_graph *graph, const dcop_tree_request *request,
                          dcop_tree_plan *plan, dcop_error *error);
bool dcop_plan_optimal(const dcop_graph *graph, const dcop_tree_request *request,
                       dcop_tree_plan *plan, dcop_error *error);
bool dcop_plan_fastest(const dcop_graph *graph, const dcop_tree_request *request,
                       dcop_tree_plan *plan, dcop_error *error);

static inline bool dcop_search_is_late(const dcop_tree_request *request) {
    return request->deadline > 0 && dcop_wall_seconds() >= request->deadline;
}

#define DCOP_LATE_NOTE                                                                             \
    "the search was stopped at the --time-limit, and this is its best tree so far"

/* Splits the graph, and leaves a shallow tree in each piece. False when memory runs out. */
bool dcop_find_shallow_trees(const dcop_graph *graph, int64_t steps,
                             const dcop_tree_request *request, dcop_pieces *pieces);

#endif
