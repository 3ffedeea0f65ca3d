/* The UTIL and VALUE phases. A variable eliminates, one at a time, each variable that is closed
 * here, and joins what is left into its message. */
#include "algorithms/bfs_brc_cec_dpop/phases.h"
#include "algorithms/bfs_brc_cec_dpop/rows.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The start of a UTIL message. Unless there are no rows, their values and costs are its first two
 * enclosures. */
typedef struct {
    size_t row_count, axis_count;
    open_variable axes[];
} util_head;

/* The inputs that have not been joined yet. */
typedef struct {
    int table_count, constraint_count;
    const row_table **tables;
    const dcop_constraint **constraints;
} pool;

static open_variable *find_open(const sparse_state *state, int variable) {
    for (int i = 0; i < state->open_count; i++) {
        if (state->open[i].axis.variable == variable) {
            return &state->open[i];
        }
    }
    return NULL;
}

static void meet(sparse_state *state, open_variable met) {
    open_variable *known = find_open(state, met.axis.variable);
    if (known) {
        known->balance += met.balance;
        known->owner_met |= met.owner_met;
    } else {
        state->open[state->open_count++] = met;
    }
}

static int by_level(const void *a, const void *b) {
    const open_variable *left = a;
    const open_variable *right = b;
    return left->level != right->level ? left->level - right->level
                                       : left->axis.variable - right->axis.variable;
}

/* The variables that this one's join is over: itself, those that it holds a constraint on, and
 * those of its children's tables. A variable is closed, and can be eliminated, once the tables have
 * met its owner and all that hold a constraint on it. */
static void list_open_variables(dcop_agent *self, sparse_state *state) {
    size_t most = (size_t)self->variable->neighbour_count + 1;
    for (int i = 0; i < state->child_count; i++) {
        most += (size_t)state->children[i].util.table.axis_count;
    }
    state->open = dcop_alloc(self, most, sizeof *state->open);
    meet(state, (open_variable){{self->id, self->variable->domain->size}, state->level, 0, true});
    for (int i = 0; i < self->variable->neighbour_count; i++) {
        const neighbour_state *other = &state->neighbours[i];
        state->open[0].balance += other->holds_mine;
        if (other->is_held_by_me) {
            meet(state, (open_variable){{self->variable->neighbours[i], other->size},
                                        other->place ? other->place->level : 0,
                                        -1,
                                        false});
        }
    }
    for (const child_state *child = state->children; child < state->children + state->child_count;
         child++) {
        for (int i = 0; i < child->util.table.axis_count; i++) {
            meet(state, child->util.open[i]);
        }
    }

    /* On a pseudo-tree no holder is above, and the separator gives the order. */
    for (int i = 0; self->node && i <= self->node->separator_size; i++) {
        open_variable *member =
            find_open(state, i < self->node->separator_size ? self->node->separator[i] : self->id);
        *member = (open_variable){member->axis, i, 0, i == self->node->separator_size};
    }
    qsort(state->open, state->open_count, sizeof *state->open, by_level);
}

static bool table_has(const row_table *table, int variable) {
    bool has = false;
    for (int i = 0; i < table->axis_count; i++) {
        has |= table->axes[i].variable == variable;
    }
    return has;
}

static bool scope_has(const dcop_constraint *constraint, int variable) {
    return is_listed(constraint->scope, constraint->arity, variable);
}

/* Whether some input has both variables. */
static bool are_linked(const pool *inputs, int a, int b) {
    bool linked = false;
    for (int i = 0; !linked && i < inputs->table_count; i++) {
        linked = table_has(inputs->tables[i], a) && table_has(inputs->tables[i], b);
    }
    for (int i = 0; !linked && i < inputs->constraint_count; i++) {
        linked = scope_has(inputs->constraints[i], a) && scope_has(inputs->constraints[i], b);
    }
    return linked;
}

/* The closed variable whose join is smallest, or NULL. */
static open_variable *next_to_eliminate(const sparse_state *state, const pool *inputs) {
    open_variable *best = NULL;
    double least = INFINITY;
    for (open_variable *closed = state->open; closed < state->open + state->open_count; closed++) {
        if (!closed->owner_met || closed->balance != 0) {
            continue;
        }
        double bits = 0;
        for (int i = 0; bits < least && i < state->open_count; i++) {
            if (are_linked(inputs, closed->axis.variable, state->open[i].axis.variable)) {
                bits += log2(state->open[i].axis.size);
            }
        }
        if (bits < least) {
            least = bits;
            best = closed;
        }
    }
    return best;
}

/* Moves the inputs that have the variable, or all of them for -1, to the end of the pool and out of
 * it. */
static void take_inputs(pool *inputs, int variable, row_join *join) {
    for (int i = inputs->table_count - 1; i >= 0; i--) {
        const row_table *table = inputs->tables[i];
        if (variable < 0 || table_has(table, variable)) {
            inputs->tables[i] = inputs->tables[--inputs->table_count];
            inputs->tables[inputs->table_count] = table;
            join->table_count++;
        }
    }
    for (int i = inputs->constraint_count - 1; i >= 0; i--) {
        const dcop_constraint *constraint = inputs->constraints[i];
        if (variable < 0 || scope_has(constraint, variable)) {
            inputs->constraints[i] = inputs->constraints[--inputs->constraint_count];
            inputs->constraints[inputs->constraint_count] = constraint;
            join->constraint_count++;
        }
    }
    join->tables = inputs->tables + inputs->table_count;
    join->constraints = inputs->constraints + inputs->constraint_count;
}

/* Joins the inputs that have the closed variable, and eliminates it. With NULL, joins all. */
static row_table join_inputs(dcop_agent *self, sparse_state *state, pool *inputs,
                             open_variable *closed) {
    row_join join = {.axes = dcop_alloc(self, state->open_count, sizeof(row_axis)),
                     .eliminates = closed,
                     .filter_count = state->filter_count,
                     .filters = state->filters};
    for (open_variable *other = state->open; other < state->open + state->open_count; other++) {
        if (!closed ||
            (other != closed && are_linked(inputs, closed->axis.variable, other->axis.variable))) {
            join.axes[join.axis_count++] = other->axis;
        }
    }
    take_inputs(inputs, closed ? closed->axis.variable : -1, &join);
    if (closed) {
        join.axes[join.axis_count++] = closed->axis;
        for (state->open_count--; closed < state->open + state->open_count; closed++) {
            closed[0] = closed[1];
        }
    }
    return dcop_join_rows(self, &join);
}

void dcop_util_check(dcop_agent *self, sparse_state *state) {
    if (state->ready && state->utils_heard == state->child_count) {
        /* A step of its own, so that it is booked to its phase. */
        dcop_set_timer(self, 0, SPARSE_UTIL);
    }
}

static bool is_same_pair(const pair_filter *a, const pair_filter *b) {
    return (a->first.variable == b->first.variable && a->second.variable == b->second.variable) ||
           (a->first.variable == b->second.variable && a->second.variable == b->first.variable);
}

/* The filters between variables that stay open, one for each pair. */
static filter_list filters_to_pass(dcop_agent *self, const sparse_state *state) {
    filter_list passed = {.items = dcop_alloc(self, state->filter_count, sizeof(pair_filter))};
    if (!((const sparse_shared *)self->shared)->passes_matrices) {
        return passed;
    }
    for (const pair_filter *filter = state->filters; filter < state->filters + state->filter_count;
         filter++) {
        bool useful =
            find_open(state, filter->first.variable) && find_open(state, filter->second.variable);
        for (int i = 0; useful && i < passed.count; i++) {
            useful = !is_same_pair(filter, &passed.items[i]);
        }
        if (useful) {
            passed.items[passed.count++] = *filter;
        }
    }
    return passed;
}

static void send_table(dcop_agent *self, const sparse_state *state, const row_table *table) {
    assert(table->axis_count == state->open_count);
    size_t size = sizeof(util_head) + table->axis_count * sizeof(open_variable);
    util_head *head = dcop_alloc(self, size, 1);
    *head = (util_head){table->count, (size_t)table->axis_count};
    memcpy(head->axes, state->open, table->axis_count * sizeof(open_variable));
    filter_list filters = filters_to_pass(self, state);

    if (table->count > 0) {
        dcop_enclose(self, table->values);
        dcop_enclose(self, table->costs);
    }
    dcop_send_filters(self, state->parent, SPARSE_UTIL, head, size, filters,
                      dcop_rows_bytes(self, table));
    dcop_release(self, filters.items);
    dcop_release(self, head);
}

void dcop_util_message(dcop_agent *self, sparse_state *state, const dcop_message *message) {
    dcop_phase(self, "util");
    const util_head *head = message->data;
    size_t axes_size = head->axis_count * sizeof(open_variable);
    util_table *heard = &dcop_sparse_child(state, message->from)->util;
    heard->open = memcpy(dcop_alloc(self, axes_size, 1), head->axes, axes_size);
    heard->filters = dcop_receive_filters(self, message, sizeof *head + axes_size);

    heard->table = (row_table){.axis_count = (int)head->axis_count,
                               .axes = dcop_alloc(self, head->axis_count, sizeof(row_axis)),
                               .count = head->row_count};
    for (size_t i = 0; i < head->axis_count; i++) {
        heard->table.axes[i] = head->axes[i].axis;
    }
    if (head->row_count > 0) {
        heard->table.values = message->enclosures[0];
        heard->table.costs = message->enclosures[1];
    }

    state->utils_heard++;
    dcop_util_check(self, state);
}

void dcop_util_join(dcop_agent *self, sparse_state *state) {
    dcop_phase(self, "util");
    list_open_variables(self, state);
    pool inputs = {
        .tables = dcop_alloc(self, state->child_count + 1 + state->open_count, sizeof(row_table *)),
        .constraints =
            dcop_alloc(self, self->variable->constraint_count, sizeof(dcop_constraint *))};
    for (int i = 0; i < state->child_count; i++) {
        const util_table *heard = &state->children[i].util;
        inputs.tables[inputs.table_count++] = &heard->table;
        for (int f = 0; f < heard->filters.count; f++) {
            dcop_sparse_keep(self, state, heard->filters.items[f]);
        }
    }
    for (int i = 0; i < self->variable->constraint_count; i++) {
        if (dcop_sparse_holder(self, state, self->variable->constraints[i]) == self->id) {
            inputs.constraints[inputs.constraint_count++] = self->variable->constraints[i];
        }
    }

    state->steps = dcop_alloc(self, state->open_count, sizeof *state->steps);
    for (open_variable *closed; (closed = next_to_eliminate(state, &inputs)); state->step_count++) {
        state->steps[state->step_count] = join_inputs(self, state, &inputs, closed);
        inputs.tables[inputs.table_count++] = &state->steps[state->step_count];
    }

    /* The last elimination may have left just the table that is to be sent. */
    bool is_joined = state->step_count > 0 && inputs.table_count == 1 &&
                     inputs.constraint_count == 0 &&
                     inputs.tables[0]->axis_count == state->open_count;
    row_table table = is_joined ? *inputs.tables[0] : join_inputs(self, state, &inputs, NULL);
    dcop_count(self, "util_rows", state->parent < 0 ? 0 : (double)table.count);
    if (state->parent >= 0) {
        send_table(self, state, &table);
    } else {
        dcop_set_timer(self, 0, table.count ? SPARSE_VALUE : SPARSE_INFEASIBLE);
    }
    dcop_release(self, inputs.tables);
    dcop_release(self, inputs.constraints);
}

typedef struct {
    int count;
    int *variables;
    row_value *values, *row;
} assignment;

static const row_value *row_for(const assignment *known, const row_axis *axes, int count) {
    for (int axis = 0; axis < count; axis++) {
        int i = 0;
        while (i < known->count && known->variables[i] != axes[axis].variable) {
            i++;
        }
        assert(i < known->count);
        known->row[axis] = known->values[i];
    }
    return known->row;
}

void dcop_util_choose(dcop_agent *self, sparse_state *state, const row_value *context) {
    dcop_phase(self, "value");
    size_t most = (size_t)state->open_count + state->step_count;
    assignment known = {0, dcop_alloc(self, most, sizeof(int)),
                        dcop_alloc(self, most, sizeof(row_value)),
                        dcop_alloc(self, most, sizeof(row_value))};
    for (; known.count < state->open_count; known.count++) {
        known.variables[known.count] = state->open[known.count].axis.variable;
        known.values[known.count] = context[known.count];
    }

    /* The eliminations in reverse: each gives one more variable its best value. */
    for (int step = state->step_count - 1; step >= 0; step--, known.count++) {
        const row_table *table = &state->steps[step];
        known.values[known.count] =
            (row_value)dcop_best_in_row(table, row_for(&known, table->axes, table->axis_count));
        known.variables[known.count] = table->axes[table->axis_count].variable;
    }
    dcop_charge(self, state->step_count, 0);
    dcop_assign(self, *row_for(&known, &(row_axis){.variable = self->id}, 1));

    for (const child_state *child = state->children; child < state->children + state->child_count;
         child++) {
        int count = child->util.table.axis_count;
        dcop_send(self, child->id, SPARSE_VALUE, row_for(&known, child->util.table.axes, count),
                  count * sizeof(row_value), dcop_wire_bytes(self, 0, count));
    }
    dcop_finish(self);
}
