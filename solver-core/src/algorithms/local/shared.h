/* What all local searches work out once for all variables. Each adds its own settings. */
#ifndef DCOP_ALGORITHMS_LOCAL_SHARED_H
#define DCOP_ALGORITHMS_LOCAL_SHARED_H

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

/* Gives `setup->shared`, or NULL after failing. It has `size` bytes and starts with a local_shared.
 * `fitting` is the mechanism that can wrap the search. */
void *dcop_local_prepare(dcop_setup *setup, size_t size, int default_rounds,
                         dcop_anytime_kind fitting, dcop_error *error);

static inline const local_shared *shared_of(const dcop_agent *self) {
    return self->shared;
}

#endif
