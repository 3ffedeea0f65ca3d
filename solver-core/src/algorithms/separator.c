#include "algorithms/separator.h"

#include "base/vector.h"

#include <assert.h>
#include <stdlib.h>

int dcop_separator_place(const dcop_agent *self, int variable) {
    for (int place = 0; place < self->node->separator_size; place++) {
        if (self->node->separator[place] == variable) {
            return place;
        }
    }
    return variable == self->id ? self->node->separator_size : -1;
}

bool dcop_is_lowest_in(const dcop_agent *self, const dcop_constraint *constraint) {
    for (int axis = 0; axis < constraint->arity; axis++) {
        if (dcop_separator_place(self, constraint->scope[axis]) < 0) {
            return false;
        }
    }
    return true;
}

int dcop_child_number(const dcop_agent *self, int variable) {
    const int *children = self->node->children;
    const int *found =
        bsearch(&variable, children, self->node->child_count, sizeof variable, dcop_compare_ints);
    return found ? (int)(found - children) : -1;
}

/* A child's separator is part of this variable's, in the same order, and then this variable. */
void dcop_values_for_child(const dcop_agent *self, const int *variables, int count,
                           const int *context, int own_value, int *values) {
    const dcop_tree_node *node = self->node;
    for (int i = 0, place = 0; i < count; i++) {
        while (place < node->separator_size && node->separator[place] != variables[i]) {
            place++;
        }
        assert(place < node->separator_size || variables[i] == self->id);
        values[i] = place < node->separator_size ? context[place] : own_value;
    }
}
