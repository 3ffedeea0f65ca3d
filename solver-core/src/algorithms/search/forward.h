/* What each of a variable's values costs at least, as its ancestors take theirs from the root down.
 * A constraint is looked up only when the last of its ancestors takes a value. */
#pragma once

#include "algorithms/search/costs.h"

typedef struct {
    own_costs costs;
    dcop_cost *floors; /* for each own constraint and value: what it counts until it is looked up */
    dcop_cost *rows;   /* the values' totals before any ancestor, and after each of the separator */
} forward_costs;

/* Without `use_floors`, a constraint counts 0 until it is looked up. */
forward_costs dcop_forward_open(dcop_agent *self, bool use_floors);
/* Takes a neighbouring ancestor's value, which voids those of all below it. Gives the least total.
 */
dcop_cost dcop_forward_assign(dcop_agent *self, forward_costs *forward, int ancestor, int value);
/* The values' own costs, once every neighbouring ancestor has a value. */
const dcop_cost *dcop_forward_totals(const dcop_agent *self, const forward_costs *forward);
