#include "algorithms/search/forward.h"

#include "base/vector.h"

#include <assert.h>
#include <string.h>

/* A sparse table may be far too large to walk, and keeps floors of 0. */
static void find_floors(dcop_agent *self, const own_constraint *own, dcop_cost *floors) {
    const dcop_table *table = own->constraint->table;
    int size = self->variable->domain->size;
    if (table->sparse) {
        return;
    }
    size_t stride = 1;
    for (int axis = table->arity - 1; own->constraint->scope[axis] != self->id; axis--) {
        stride *= (size_t)table->sizes[axis];
    }
    for (int value = 0; value < size; value++) {
        floors[value] = DCOP_FORBIDDEN;
    }
    for (size_t cell = 0; cell < table->count; cell++) {
        dcop_cost *least = &floors[cell / stride % size];
        *least = DCOP_MIN(*least, cost_left(table->costs[cell], table->least));
    }
    dcop_charge(self, (int64_t)table->count, (int64_t)table->count);
}

static dcop_cost *row_after(const dcop_agent *self, const forward_costs *forward, int place) {
    return forward->rows + (size_t)(place + 1) * self->variable->domain->size;
}

/* Only a place at which a constraint is looked up is sure to have a row of the present values. */
static const dcop_cost *row_before(const dcop_agent *self, const forward_costs *forward,
                                   int place) {
    int latest = -1;
    for (int i = 0; i < forward->costs.count; i++) {
        int last = forward->costs.items[i].last;
        latest = last < place ? DCOP_MAX(latest, last) : latest;
    }
    return row_after(self, forward, latest);
}

static void look_up(dcop_agent *self, const forward_costs *forward, int place) {
    int size = self->variable->domain->size;
    dcop_cost *row = row_after(self, forward, place);
    for (int i = 0; i < forward->costs.count; i++) {
        const own_constraint *own = &forward->costs.items[i];
        const dcop_cost *floors = forward->floors + (size_t)i * size;
        for (int value = 0; own->last == place && value < size; value++) {
            dcop_cost cost = dcop_own_cost(self, &forward->costs, own, value);
            row[value] = dcop_cost_add(row[value], cost_left(cost, floors[value]));
        }
    }
}

forward_costs dcop_forward_open(dcop_agent *self, bool use_floors) {
    int size = self->variable->domain->size;
    size_t row_bytes = size * sizeof(dcop_cost);
    forward_costs forward = {
        .costs = dcop_own_costs(self),
        .rows = dcop_alloc(self, (size_t)self->node->separator_size + 1, row_bytes)};
    forward.floors = dcop_alloc(self, forward.costs.count, row_bytes);
    for (int i = 0; use_floors && i < forward.costs.count; i++) {
        dcop_cost *floors = forward.floors + (size_t)i * size;
        if (forward.costs.items[i].last >= 0) {
            find_floors(self, &forward.costs.items[i], floors);
        }
        for (int value = 0; value < size; value++) {
            forward.rows[value] = dcop_cost_add(forward.rows[value], floors[value]);
        }
    }
    look_up(self, &forward, -1);
    return forward;
}

dcop_cost dcop_forward_assign(dcop_agent *self, forward_costs *forward, int ancestor, int value) {
    int place = dcop_separator_place(self, ancestor);
    assert(place >= 0 && place < self->node->separator_size);
    dcop_cost *row = row_after(self, forward, place);
    forward->costs.values[place] = value;
    memcpy(row, row_before(self, forward, place), self->variable->domain->size * sizeof *row);
    look_up(self, forward, place);
    return row[dcop_cheapest_value(self, row)];
}

const dcop_cost *dcop_forward_totals(const dcop_agent *self, const forward_costs *forward) {
    return row_before(self, forward, self->node->separator_size);
}
