/* The settings of the local searches, read once for all variables. */
#ifndef DCOP_ALGORITHMS_LOCAL_SHARED_H
#define DCOP_ALGORITHMS_LOCAL_SHARED_H

#include "algorithms/options.h"
#include "dcop/anytime.h"

// clang-format off
#define LOCAL_OPTIONS(rounds) ROUNDS_OPTION(rounds), DCOP_ANYTIME_OPTION
#define DSA_OPTIONS                                                                                \
    {"dsa-variant", DCOP_CHOICE, "b", 0, 0, "a|b|c",                                               \
     "move to an equally good value: never, if a constraint is above its least cost, or always"},  \
    {"move-chance", DCOP_REAL, NULL, 0, 1, NULL,                                                   \
     "the chance of making a possible move; by default 0.7, or less with many neighbours"}
#define SDP_OPTIONS                                                                                \
    {"sdp-a", DCOP_REAL, NULL, 0, 1, NULL,                                                         \
     "the least chance of a move that is no worse; by default 0.6, or less with many neighbours"}, \
    {"sdp-b", DCOP_REAL, "0.1", 0, 1, NULL, "the most that a steep gain adds to that"},            \
    {"sdp-c", DCOP_REAL, "0.4", 0, 1, NULL, "the least chance of an exploring move"},              \
    {"sdp-d", DCOP_REAL, "0.8", 0, 1, NULL, "the most chance of an exploring move"},               \
    {"sdp-period", DCOP_INTEGER, "40", 1, 1e9, NULL, "every so many steps, explore a worse value"}
// clang-format on

#define LATENCY_PAPER                                                                              \
    "Rachmut, Zivan and Yeoh, Latency-Aware Local Search for Distributed Constraint Optimization"
#define GRAPHICAL_GAME_PAPER                                                                       \
    "Maheswaran, Pearce and Tambe, Distributed Algorithms for DCOP: A Graphical Game-Based "       \
    "Approach"

typedef enum { DSA_A, DSA_B, DSA_C } dsa_variant;
typedef enum { GDBA_NON_ZERO, GDBA_NON_MINIMUM, GDBA_MAXIMUM } gdba_violation;
typedef enum { GDBA_ENTRY, GDBA_ROW, GDBA_COLUMN, GDBA_TABLE } gdba_scope;

typedef struct {
    int rounds;
    dsa_variant variant;
    const double *move_chances; /* for each variable: DSA's p, or DSA-SDP's a */
    double offer_chance;
    struct {
        double b, c, d;
        int period;
    } sdp;
    bool always_announces;
    double repeat_ns;   /* 0 where no message is lost */
    double temperature; /* of dsan */
    bool cools_slowly;  /* and not as 1 / round squared */
    struct {
        bool multiplies;
        gdba_violation violation;
        gdba_scope scope, hard_scope; /* the latter for tables that forbid a tuple */
    } gdba;
    double damping;
    double split;           /* the share of a constraint's first half; 0 keeps it whole */
    const bool *is_on_loop; /* for each constraint, where they are split */
    int phase_rounds;       /* of max-sum in one direction; 0 where messages go both ways */
    const dcop_constraint *constraints; /* the problem's, to tell a constraint's number */
    /* Weights and averages need a finite price for a violation: more than any cost can save. */
    double penalty;
} local_shared;

/* Leaves a local_shared in `setup->shared`. `fitting` is the mechanism that can wrap the search. */
bool dcop_local_prepare(dcop_setup *setup, int default_rounds, dcop_anytime_kind fitting,
                        dcop_error *error);

static inline const local_shared *shared_of(const dcop_agent *self) {
    return self->shared;
}

#endif
