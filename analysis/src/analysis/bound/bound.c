#include "analysis/bound/bound.h"

#include "algorithms/registry.h"

#include <math.h>
#include <string.h>

enum {
    GUARANTEE_STEPS = 5000,
    MOST_GUARANTEE_CONSTRAINTS = 2000 /* so that a solve stays quick */
};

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

double dcop_general_bound(const dcop_problem *problem, dcop_criterion criterion) {
    int n = problem->variable_count;
    int smallest = n;
    int largest = 0;
    for (int i = 0; i < problem->constraint_count; i++) {
        smallest = DCOP_MIN(smallest, problem->constraints[i].arity);
        largest = DCOP_MAX(largest, problem->constraints[i].arity);
    }
    if (criterion.by_distance && criterion.extent > 0) {
        return fmin(1, (smallest + criterion.extent - 1.0) / n);
    }
    return size_bound(n, criterion.by_distance ? 1 : criterion.extent, largest);
}

bool dcop_guarantee(const dcop_problem *problem, const dcop_method *method,
                    const dcop_solution *solution, double *share, dcop_error *error) {
    const dcop_algorithm *algorithm = method->algorithm;
    const dcop_outcome *outcome = &solution->outcome;
    bool converged =
        outcome->ending == DCOP_RAN_TO_END &&
        (algorithm == &dcop_dalo_t || algorithm == &dcop_dalo_k || algorithm == &dcop_kopt);
    for (size_t i = 0; i < outcome->metrics.count; i++) {
        converged &= strcmp(outcome->metrics.items[i].name, "unsettled") != 0 ||
                     outcome->metrics.items[i].value == 0;
    }
    dcop_error reason;
    *share = NAN;
    if (!converged || !dcop_bounds_apply(problem, &reason)) {
        return true;
    }
    bool by_distance = algorithm == &dcop_dalo_t;
    dcop_criterion criterion = {
        by_distance, (int)dcop_setting_integer(&solution->settings, by_distance ? "t" : "k")};
    dcop_bound bound = {dcop_general_bound(problem, criterion), false};
    bool ok =
        problem->constraint_count > MOST_GUARANTEE_CONSTRAINTS ||
        dcop_graph_bound(problem, criterion, GUARANTEE_STEPS, method->deadline, &bound, error);
    *share = bound.share;
    return ok;
}
