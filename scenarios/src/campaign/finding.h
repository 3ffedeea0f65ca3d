/* What a search for a problem's optimum has found. */
#pragma once

#include "experiment/experiment.h"

typedef struct {
    const char *solver; /* NULL if neither DPOP nor toulbar2 could be tried */
    dcop_status status; /* DCOP_OPTIMAL, DCOP_INFEASIBLE or DCOP_STOPPED */
    dcop_cost cost;     /* of the best assignment found, or DCOP_FORBIDDEN */
} dcop_finding;
