/* The share of the optimal reward that every t-distance or k-size optimum is sure to have. */
#ifndef DCOP_BOUND_BOUND_H
#define DCOP_BOUND_BOUND_H

#include "dcop/agent.h"

/* Fails, with the reason, unless the problem has only rewards of 0 or more. The bounds need that.
 */
bool dcop_bounds_apply(const dcop_problem *problem, dcop_error *error);

/* From the number of variables and the arities alone. */
double dcop_general_bound(const dcop_problem *problem, dcop_local_optimum criterion);
#endif
