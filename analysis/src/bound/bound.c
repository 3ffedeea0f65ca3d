#include "bound/bound.h"

#include "base/vector.h"

#include <math.h>

bool dcop_bounds_apply(const dcop_problem *problem, dcop_error *error) {
    if (!problem->maximise) {
        return dcop_fail(error, DCOP_BAD_INPUT,
                         "the bounds are shares of a reward, and this problem minimises costs");
    }
    if (problem->bound != DCOP_FORBIDDEN || problem->constant > 0) {
        return dcop_fail(
            error, DCOP_BAD_INPUT,
            "the bounds need rewards of 0 or more and no hard constraint, and this problem has %s",
            problem->constant > 0 ? "a negative constant" : "a hard limit on its total");
    }
    for (int i = 0; i < problem->constraint_count; i++) {
        const dcop_table *table = problem->constraints[i].table;
        if (table->forbids || table->most > 0) {
            return dcop_fail(
                error, DCOP_BAD_INPUT,
                "the bounds need rewards of 0 or more and no hard constraint, and '%s' %s",
                problem->constraints[i].name, table->forbids ? "is hard" : "has a negative reward");
        }
    }
    return true;
}

/* Pearce and Tambe's C(n-m, k-m) / (C(n, k) - C(n-m, k)), with both sides divided by C(n, k). */
static double size_bound(int n, int k, int largest_arity) {
    double inside = 1;
    double outside = 1;
    for (int i = 0; i < largest_arity; i++) {
        inside *= fmax(k - i, 0) / (n - i);
        outside *= fmax(n - k - i, 0) / (n - i);
    }
    return k >= n || largest_arity <= 1 ? 1 : inside / (1 - outside);
}

double dcop_general_bound(const dcop_problem *problem, dcop_local_optimum criterion) {
    int n = problem->variable_count;
    int smallest = n;
    int largest = 0;
    for (int i = 0; i < problem->constraint_count; i++) {
        smallest = DCOP_MIN(smallest, problem->constraints[i].arity);
        largest = DCOP_MAX(largest, problem->constraints[i].arity);
    }
    if (criterion.kind == DCOP_T_DISTANCE_OPTIMUM && criterion.extent > 0) {
        return fmin(1, (smallest + criterion.extent - 1.0) / n);
    }
    return size_bound(n, criterion.kind == DCOP_T_DISTANCE_OPTIMUM ? 1 : criterion.extent, largest);
}
