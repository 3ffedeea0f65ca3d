/* NCBB's eager lower bounds: a variable's own cost, bounded anew as each ancestor names its value.
 */
#pragma once

#include "algorithms/search/costs.h"

typedef struct {
    own_costs costs;
    int size;          /* of this variable's domain */
    dcop_cost *floors; /* for each constraint and value: the least that it can cost */
    /* bounds[0] has each own value's lower bound before any ancestor speaks, and bounds[1 + place]
     * after the one at that place has. It is NULL for an ancestor in no own constraint. */
    dcop_cost **bounds;
} eager_bounds;

void dcop_eager_open(dcop_agent *self, eager_bounds *eager);
/* Takes an ancestor's value, and gives by how much the least own cost rises. Ancestors speak from
 * the top down, each as often as it likes. */
dcop_cost dcop_eager_hear(dcop_agent *self, eager_bounds *eager, int place, int value);
/* Call it once every ancestor has spoken. It gives each value's own cost above the least of them,
 * since the ancestors have already counted that least. */
void dcop_eager_excess(const dcop_agent *self, const eager_bounds *eager, dcop_cost *excess);
