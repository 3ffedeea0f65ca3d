/* The order in which a branch and bound tries a variable's values. */
#ifndef DCOP_ALGORITHMS_SEARCH_ORDERING_H
#define DCOP_ALGORITHMS_SEARCH_ORDERING_H

#include "dcop/agent.h"

typedef struct {
    bool uses_heuristics;
} ordering_settings;

// clang-format off
#define SEARCH_HEURISTICS_OPTION                                                                   \
    {"search-heuristics", DCOP_SWITCH, "on", 0, 0, NULL,                                           \
     "try the cheapest value first, and tighten pt-fb's bounds; off is the plain algorithm",       \
     DCOP_FIELD(ordering_settings, uses_heuristics)}
// clang-format on

static inline bool uses_heuristics(const dcop_agent *self) {
    ordering_settings ordering = {0};
    DCOP_READ_SETTINGS(self->settings, ordering_settings, &ordering);
    return ordering.uses_heuristics;
}

/* The cheapest or else the first of the values whose cost in `untried` is below `room`, or -1. */
int dcop_next_value(dcop_agent *self, const dcop_cost *untried, dcop_cost room, bool cheapest);

#endif
