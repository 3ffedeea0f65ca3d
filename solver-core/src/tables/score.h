/* A cost in which forbidden tuples are counted, so that a search can leave an infeasible start. */
#pragma once

#include "dcop/problem.h"

/* Fewer violations are better at any cost. Each constraint adds its excess over its own least
 * cost, so a part never scores more than the whole. A gain is the difference of two scores. */
typedef struct {
    int64_t violations;
    dcop_cost cost;
} local_score;

#define WORST_SCORE ((local_score){INT64_MAX, 0})

static inline local_score score_of(const dcop_table *table, dcop_cost cost) {
    return cost == DCOP_FORBIDDEN ? (local_score){1, 0} : (local_score){0, cost - table->least};
}

static inline local_score score_plus(local_score a, local_score b) {
    return (local_score){a.violations + b.violations, a.cost + b.cost};
}

static inline local_score score_minus(local_score a, local_score b) {
    return (local_score){a.violations - b.violations, a.cost - b.cost};
}

static inline bool score_below(local_score a, local_score b) {
    return a.violations != b.violations ? a.violations < b.violations : a.cost < b.cost;
}

static inline bool score_positive(local_score score) {
    return score_below((local_score){0}, score);
}

/* A claim to move. Of two equal gains, that of the lower-numbered variable wins. */
typedef struct {
    local_score gain;
    int variable;
} local_bid;

static inline bool bid_beats(local_bid bid, local_bid rival) {
    return bid.variable < rival.variable ? !score_below(bid.gain, rival.gain)
                                         : score_below(rival.gain, bid.gain);
}
