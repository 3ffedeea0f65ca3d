/* How a variable chooses its next value, given its view. */
#ifndef DCOP_ALGORITHMS_LOCAL_MOVES_H
#define DCOP_ALGORITHMS_LOCAL_MOVES_H

#include "algorithms/local/view.h"

typedef struct {
    int value;
    local_score gain;
} local_move;

/* A best value, drawn among equals; the present one unless another is better. */
local_move dcop_best_move(dcop_agent *self, local_view *view);

typedef struct {
    int value;
    bool restless; /* a later step might move, even if no neighbour does */
} local_choice;

/* `step` counts the variable's choices, from 1. It is SETTLING where no time is left to explore. */
enum { SETTLING = 0 };
typedef local_choice local_rule(dcop_agent *self, local_view *view, int64_t step);
local_rule dcop_dsa_rule, dcop_sdp_rule;
/* Each adds its rule's chances to the shared facts that dcop_local_prepare has left. */
bool dcop_dsa_rule_prepare(dcop_setup *setup, dcop_error *error);
bool dcop_sdp_rule_prepare(dcop_setup *setup, dcop_error *error);

/* Opens the view and takes a random value. A variable without neighbours has nothing to wait for:
 * it takes its best value and finishes, and this is false. */
bool dcop_first_move(dcop_agent *self, local_view *view);

#endif
