/* Distributed DFS: the agents build a traversal's tree themselves, on the request's network. */
#ifndef DCOP_PLANNERS_DISTRIBUTED_H
#define DCOP_PLANNERS_DISTRIBUTED_H

#include "planners/planner.h"

bool dcop_build_distributed(const dcop_graph *graph, const dcop_tree_request *request,
                            dcop_tree_plan *plan, dcop_error *error);

#endif
