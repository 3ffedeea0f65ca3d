#include "algorithms/search/costs.h"

#include "base/vector.h"

#include <stdlib.h>

int dcop_separator_place(const dcop_agent *self, int variable) {
    for (int place = 0; place < self->node->separator_size; place++) {
        if (self->node->separator[place] == variable) {
            return place;
        }
    }
    return variable == self->id ? self->node->separator_size : -1;
}

int dcop_child_number(const dcop_agent *self, int child) {
    const int *children = self->node->children;
    return (int)((const int *)bsearch(&child, children, self->node->child_count, sizeof child,
                                      dcop_compare_ints) -
                 children);
}

own_costs dcop_own_costs(dcop_agent *self) {
    const dcop_variable *variable = self->variable;
    int own_place = self->node->separator_size;
    own_costs costs = {.items =
                           dcop_alloc(self, variable->constraint_count, sizeof(own_constraint)),
                       .values = dcop_alloc(self, own_place + 1, sizeof(int)),
                       .tuple = dcop_alloc(self, own_place + 1, sizeof(int))};
    for (int i = 0; i < variable->constraint_count; i++) {
        const dcop_constraint *constraint = variable->constraints[i];
        own_constraint own = {constraint, dcop_alloc(self, constraint->arity, sizeof(int)), -1};
        bool lowest = true;
        for (int axis = 0; axis < constraint->arity; axis++) {
            int place = own.places[axis] = dcop_separator_place(self, constraint->scope[axis]);
            lowest &= place >= 0;
            own.last = place < own_place && place > own.last ? place : own.last;
        }
        if (lowest) {
            costs.items[costs.count++] = own;
        } else {
            dcop_release(self, own.places);
        }
    }
    return costs;
}

dcop_cost dcop_own_cost(dcop_agent *self, const own_costs *costs, const own_constraint *own,
                        int value) {
    for (int axis = 0; axis < own->constraint->arity; axis++) {
        costs->tuple[axis] = own->places[axis] == self->node->separator_size
                                 ? value
                                 : costs->values[own->places[axis]];
    }
    return cost_left(dcop_check(self, own->constraint, costs->tuple),
                     own->constraint->table->least);
}
