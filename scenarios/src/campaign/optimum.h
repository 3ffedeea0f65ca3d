/* Finds a problem's optimum outside any run. Its budgets are counted, so that it repeats. */
#pragma once

#include "campaign/finding.h"

typedef struct {
    double effort;       /* multiplies the budgets */
    double memory_limit; /* of the campaign's jobs, which DPOP has to fit as well */
    bool has_toulbar2;
} dcop_search_means;

/* With DPOP if that fits, and otherwise with toulbar2. `memory` is what this process may use now.
 */
bool dcop_find_optimum(const dcop_problem *problem, dcop_search_means means, double memory,
                       dcop_finding *finding, dcop_error *error);

/* A hash of all that decides the optimum: the domains' sizes and the costs, but no name or place.
 * False when memory runs out. */
bool dcop_hash_problem(const dcop_problem *problem, uint64_t *hash);
