/* What all local searches work out once for all variables. Each adds its own settings. */
#pragma once

#include "algorithms/options.h"
#include "dcop/anytime.h"

#define LOCAL_OPTIONS(rounds) ROUNDS_OPTION(rounds), DCOP_ANYTIME_OPTION

#define LATENCY_PAPER                                                                              \
    "Rachmut, Zivan and Yeoh, Latency-Aware Local Search for Distributed Constraint Optimization"
#define GRAPHICAL_GAME_PAPER                                                                       \
    "Maheswaran, Pearce and Tambe, Distributed Algorithms for DCOP: A Graphical Game-Based "       \
    "Approach"

typedef struct {
    int rounds;
    /* Weights and averages need a finite price for a violation: more than any cost can save. */
    double penalty;
} local_shared;

/* Takes the zeroed `setup->shared` of a local search, fills in the local_shared at its start, and
 * gives it, or NULL after failing. `fitting` is the mechanism that can wrap the search. */
static inline void *dcop_local_prepare(dcop_setup *setup, int default_rounds,
                                       dcop_anytime_kind fitting, dcop_error *error) {
    local_shared *shared = setup->shared;
    shared->penalty = 2 + dcop_cost_spread(setup->problem);
    bool ok = dcop_choose_rounds(setup, default_rounds, &shared->rounds, error) &&
              dcop_anytime_prepare(setup, fitting, error);
    return ok ? shared : NULL;
}

/* DCOP_NEW_SHARED and then that, for a `type` that starts with a local_shared. */
#define LOCAL_PREPARE(setup, type, default_rounds, fitting, error)                                 \
    (DCOP_NEW_SHARED(setup, type, error)                                                           \
         ? dcop_local_prepare(setup, default_rounds, fitting, error)                               \
         : NULL)

static inline const local_shared *shared_of(const dcop_agent *self) {
    return self->shared;
}
