#ifndef DCOP_PLANNERS_MIN_FILL_H
#define DCOP_PLANNERS_MIN_FILL_H

#include "planners/planner.h"

/* Eliminates first the variable that adds the fewest edges; ties go to fewer neighbours, then to
 * the first declared. False when memory runs out. */
bool dcop_min_fill_order(const dcop_graph *graph, int *order);

extern const dcop_planner dcop_min_fill_planner;

#endif
