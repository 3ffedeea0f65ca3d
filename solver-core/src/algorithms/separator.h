/* What a variable can tell from its place in the pseudo-tree. */
#pragma once

#include "dcop/agent.h"

/* A variable's place in the separator. This variable itself comes after them all, and any other
 * gives -1. */
int dcop_separator_place(const dcop_agent *self, int variable);

/* Whether this is the constraint's lowest variable, which is the one that accounts for it. */
bool dcop_is_lowest_in(const dcop_agent *self, const dcop_constraint *constraint);

/* A variable's place among the children, or -1. */
int dcop_child_number(const dcop_agent *self, int variable);

/* Fills `values` for the `count` variables of a child's separator. `context` has the values of this
 * separator, and `own_value` is this variable's. */
void dcop_values_for_child(const dcop_agent *self, const int *variables, int count,
                           const int *context, int own_value, int *values);
