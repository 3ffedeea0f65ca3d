#include "algorithms/dpop/util.h"

#include "algorithms/separator.h"
#include "tables/packed.h"

#include <math.h>
#include <string.h>

static int domain_size(const dcop_agent *self, int variable) {
    return ((const dpop_plan *)self->shared)->variables[variable].domain->size;
}

static size_t cell_count(const dcop_agent *self, const dpop_table *table) {
    size_t count = 1;
    for (int i = 0; i < table->axis_count; i++) {
        count *= (size_t)domain_size(self, table->axes[i]);
    }
    return count;
}

/* How far apart a table's cells lie along each axis of the join. The join's axes are the separator,
 * and then this variable. */
static const size_t *strides_for(dcop_agent *self, const int *variables, int count,
                                 bool first_fastest) {
    size_t *strides = dcop_alloc(self, (size_t)self->node->separator_size + 1, sizeof *strides);
    size_t stride = 1;
    for (int i = 0; i < count; i++) {
        int variable = variables[first_fastest ? i : count - 1 - i];
        strides[dcop_separator_place(self, variable)] = stride;
        stride *= (size_t)domain_size(self, variable);
    }
    return strides;
}

static dcop_join_input constraint_input(dcop_agent *self, const dcop_constraint *constraint) {
    int cell_bytes = ((const dpop_plan *)self->shared)->cell_bytes;
    void *cells = dcop_alloc(self, (size_t)dcop_table_cell_count(constraint->table), cell_bytes);
    dcop_table_to_cells(constraint->table, cell_bytes, cells);
    return (dcop_join_input){cells, strides_for(self, constraint->scope, constraint->arity, false)};
}

static dcop_join_input child_input(dcop_agent *self, const dpop_table *table) {
    const dpop_plan *plan = self->shared;
    const void *cells = table->cells;
    if (plan->wire.packed) {
        void *unpacked = dcop_alloc(self, cell_count(self, table), plan->cell_bytes);
        dcop_unpack(table->cells, plan->cell_bytes, cell_count(self, table), unpacked);
        dcop_release(self, table->cells);
        cells = unpacked;
    }
    return (dcop_join_input){cells, strides_for(self, table->axes, table->axis_count, true)};
}

/* Joins this variable's constraints with the children's tables, into `table` and `choices`. */
static void fill(dcop_agent *self, dpop_table *table, const dpop_table *children,
                 dcop_choices *choices) {
    const dpop_plan *plan = self->shared;
    const dcop_variable *variable = self->variable;
    dcop_join_input *inputs = dcop_alloc(
        self, (size_t)variable->constraint_count + self->node->child_count, sizeof *inputs);
    int *sizes = dcop_alloc(self, table->axis_count, sizeof *sizes);
    dcop_join join = {.cell_bytes = plan->cell_bytes,
                      .axis_count = table->axis_count,
                      .sizes = sizes,
                      .value_count = variable->domain->size,
                      .inputs = inputs,
                      .threads = plan->threads};

    for (int axis = 0; axis < table->axis_count; axis++) {
        sizes[axis] = domain_size(self, table->axes[axis]);
    }
    for (int i = 0; i < variable->constraint_count; i++) {
        if (dcop_is_lowest_in(self, variable->constraints[i])) {
            inputs[join.input_count++] = constraint_input(self, variable->constraints[i]);
        }
    }
    for (int i = 0; i < self->node->child_count; i++) {
        inputs[join.input_count++] = child_input(self, &children[i]);
    }

    void *cells = dcop_alloc_unzeroed(self, cell_count(self, table), plan->cell_bytes);
    *choices = dcop_join_choices(&join);
    choices->words = dcop_alloc(self, choices->bytes, 1);
    if (!dcop_join_run(&join, cells, choices)) {
        dcop_raise(self, DCOP_OUT_OF_MEMORY, "out of memory");
    }
    table->cells = cells;

    for (int i = 0; i < join.input_count; i++) {
        dcop_release(self, inputs[i].cells);
        dcop_release(self, inputs[i].strides);
    }
    dcop_release(self, inputs);
    dcop_release(self, sizes);
}

dpop_table dcop_dpop_join(dcop_agent *self, const dpop_table *children, dcop_choices *choices) {
    dpop_table table = {.sender = self->id,
                        .axis_count = self->node->separator_size,
                        .axes = self->node->separator};
    int constraints = 0;
    for (int i = 0; i < self->variable->constraint_count; i++) {
        constraints += dcop_is_lowest_in(self, self->variable->constraints[i]);
    }

    int64_t joined = (int64_t)cell_count(self, &table) * self->variable->domain->size;
    dcop_charge(self, joined,
                (double)joined * constraints < 0x1p62 ? joined * constraints : INT64_MAX);
    if (!((const dpop_plan *)self->shared)->dry_run) {
        fill(self, &table, children, choices);
    }
    return table;
}

/* Replaces the cells by their encoding, and gives its size. */
static size_t pack(dcop_agent *self, dpop_table *table) {
    const dpop_plan *plan = self->shared;
    size_t count = cell_count(self, table);
    dcop_packing packing = dcop_packing_for(table->cells, plan->cell_bytes, count);
    uint8_t *encoding = dcop_alloc(self, packing.bytes, 1);
    dcop_pack(table->cells, plan->cell_bytes, count, packing, encoding);
    dcop_release(self, table->cells);
    table->cells = encoding;
    return packing.bytes;
}

void dcop_dpop_send_table(dcop_agent *self, int kind, dpop_table table) {
    const dcop_wire *wire = &((const dpop_plan *)self->shared)->wire;
    double axis_values = 0;
    for (int i = 0; i < table.axis_count; i++) {
        axis_values += domain_size(self, table.axes[i]);
    }
    double plain_cells = wire->packed ? 0 : (double)cell_count(self, &table);
    int64_t bytes =
        (int64_t)fmin(dcop_wire_table(wire, plain_cells, table.axis_count, axis_values), 0x1p62);
    if (wire->packed) {
        bytes += (int64_t)pack(self, &table);
    }

    if (table.cells) {
        dcop_enclose(self, table.cells);
    }
    dcop_send(self, self->node->parent, kind, table.axes, table.axis_count * sizeof(int), bytes);
    dcop_release(self, table.cells);
}

dpop_table dcop_dpop_receive_table(dcop_agent *self, const dcop_message *message) {
    return (dpop_table){
        .sender = message->from,
        .axis_count = (int)(message->size / sizeof(int)),
        .axes = memcpy(dcop_alloc(self, message->size, 1), message->data, message->size),
        .cells = message->enclosure_count > 0 ? message->enclosures[0] : NULL};
}
