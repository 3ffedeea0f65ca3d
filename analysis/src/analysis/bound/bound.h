/* The share of the optimal reward that every t-distance or k-size optimum is sure to have. */
#ifndef DCOP_ANALYSIS_BOUND_BOUND_H
#define DCOP_ANALYSIS_BOUND_BOUND_H

#include "runtime/solve.h"

typedef struct {
    bool by_distance;
    int extent; /* t or k */
} dcop_criterion;

typedef struct {
    double share;
    bool
        exact; /* false where the work ran out first; the share is then valid, but may be too low */
} dcop_bound;

/* Fails, with the reason, unless the problem has only rewards of 0 or more. The bounds need that.
 */
bool dcop_bounds_apply(const dcop_problem *problem, dcop_error *error);

/* From the number of variables and the arities alone. */
double dcop_general_bound(const dcop_problem *problem, dcop_criterion criterion);
/* From the constraint graph, by linear-fractional programming, in at most about so many simplex
 * steps. `deadline` is by dcop_wall_seconds, or 0 for none. */
bool dcop_graph_bound(const dcop_problem *problem, dcop_criterion criterion, int steps,
                      double deadline, dcop_bound *bound, dcop_error *error);

/* The guarantee of a run, or NaN if it did not converge to such an optimum or the bounds do not
 * apply. */
bool dcop_guarantee(const dcop_problem *problem, const dcop_method *method,
                    const dcop_solution *solution, double *share, dcop_error *error);

#endif
