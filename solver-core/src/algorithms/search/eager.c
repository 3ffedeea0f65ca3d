#include "algorithms/search/eager.h"

#include "base/vector.h"

#include <assert.h>
#include <string.h>

/* The least that a constraint can cost with this value. For more than two variables it gives 0,
 * since anything better would take a search of the table. */
static dcop_cost floor_of(dcop_agent *self, own_costs *costs, const own_constraint *own,
                          int value) {
    const dcop_constraint *constraint = own->constraint;
    if (constraint->arity != 2) {
        return constraint->arity == 1 ? dcop_own_cost(self, costs, own, value) : 0;
    }
    dcop_cost least = DCOP_FORBIDDEN;
    for (int other = 0; other < constraint->table->sizes[constraint->scope[0] == self->id];
         other++) {
        costs->values[own->last] = other;
        dcop_cost cost = dcop_own_cost(self, costs, own, value);
        least = DCOP_MIN(least, cost);
    }
    return least;
}

void dcop_eager_open(dcop_agent *self, eager_bounds *eager) {
    int size = eager->size = self->variable->domain->size;
    eager->costs = dcop_own_costs(self);
    eager->floors = dcop_alloc(self, eager->costs.count, size * sizeof(dcop_cost));
    eager->bounds = dcop_alloc(self, self->node->separator_size + 1, sizeof *eager->bounds);
    eager->bounds[0] = dcop_alloc(self, size, sizeof(dcop_cost));

    for (int i = 0; i < eager->costs.count; i++) {
        const own_constraint *own = &eager->costs.items[i];
        for (int value = 0; value < size; value++) {
            dcop_cost floor = eager->floors[(size_t)i * size + value] =
                floor_of(self, &eager->costs, own, value);
            eager->bounds[0][value] = dcop_cost_add(eager->bounds[0][value], floor);
        }
        for (int axis = 0; axis < own->constraint->arity; axis++) {
            int place = own->places[axis];
            if (place < self->node->separator_size && !eager->bounds[1 + place]) {
                eager->bounds[1 + place] = dcop_alloc(self, size, sizeof(dcop_cost));
            }
        }
    }
}

/* The bounds as they stood after the last ancestor above `place` that matters. */
static const dcop_cost *bounds_above(const eager_bounds *eager, int place) {
    while (!eager->bounds[place]) {
        place--;
    }
    return eager->bounds[place];
}

static dcop_cost least_of(const dcop_cost *costs, int count) {
    dcop_cost least = DCOP_FORBIDDEN;
    for (int i = 0; i < count; i++) {
        least = DCOP_MIN(least, costs[i]);
    }
    return least;
}

dcop_cost dcop_eager_hear(dcop_agent *self, eager_bounds *eager, int place, int value) {
    assert(place >= 0 && eager->bounds[1 + place]);
    const dcop_cost *before = bounds_above(eager, place);
    dcop_cost *after = memcpy(eager->bounds[1 + place], before, eager->size * sizeof *before);
    eager->costs.values[place] = value;
    for (int i = 0; i < eager->costs.count; i++) {
        for (int own = 0; eager->costs.items[i].last == place && own < eager->size; own++) {
            if (after[own] != DCOP_FORBIDDEN) {
                dcop_cost cost = dcop_own_cost(self, &eager->costs, &eager->costs.items[i], own);
                after[own] = dcop_cost_add(
                    after[own], cost_left(cost, eager->floors[(size_t)i * eager->size + own]));
            }
        }
    }
    return cost_left(least_of(after, eager->size), least_of(before, eager->size));
}

void dcop_eager_excess(const dcop_agent *self, const eager_bounds *eager, dcop_cost *excess) {
    const dcop_cost *costs = bounds_above(eager, self->node->separator_size);
    dcop_cost least = least_of(costs, eager->size);
    for (int value = 0; value < eager->size; value++) {
        excess[value] = cost_left(costs[value], least);
    }
}
