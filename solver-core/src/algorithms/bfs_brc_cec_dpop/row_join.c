/* The join of sparse tables. */
#include "algorithms/bfs_brc_cec_dpop/lookahead.h"
#include "algorithms/bfs_brc_cec_dpop/rows.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    size_t first, end;
} span;

/* A table with its rows in the join's order of axes. */
typedef struct {
    const row_table *table;
    int *columns;     /* the table's columns, in the join's order of axes */
    uint32_t *sorted; /* the rows' numbers in sorted order; NULL if they lie sorted already */
    span *spans;      /* spans[n] is the rows whose first n columns match the present values */
} cursor;

/* A look-up in one input, which is made once the last axis that it needs has a value. */
typedef struct check {
    struct check *next;
    cursor *rows; /* NULL for a constraint */
    int column;   /* how many of the table's columns have been matched before this check */
    const dcop_constraint *constraint;
    int places[]; /* the axis of each variable that the check reads */
} check;

typedef struct {
    dcop_agent *self;
    const row_join *join;
    check **checks; /* for each axis: the list of checks that its value completes */
    row_lookahead lookahead;
    int *tuple;
    row_value *values;
    row_table result; /* its rows are in the two arrays below, which have room for `capacity` */
    row_value *result_values;
    dcop_cost *result_costs;
    size_t capacity;
    int64_t operations, lookups;
} joiner;

static const row_value *row_at(const row_table *table, size_t row) {
    return table->values + row * (table->axis_count + 1);
}

static int compare_rows(const void *a, const void *b, void *context) {
    const cursor *rows = context;
    const row_value *left = row_at(rows->table, *(const uint32_t *)a);
    const row_value *right = row_at(rows->table, *(const uint32_t *)b);
    int i = 0;
    while (i + 1 < rows->table->axis_count && left[rows->columns[i]] == right[rows->columns[i]]) {
        i++;
    }
    return left[rows->columns[i]] - right[rows->columns[i]];
}

/* Has the input checked as soon as the last of its variables has a value. */
static void add_check(joiner *state, const check *pattern, const int *variables, int count) {
    check *added = dcop_alloc(state->self, 1, sizeof *added + count * sizeof(int));
    int last = 0;
    *added = *pattern;
    for (int i = 0; i < count; i++) {
        added->places[i] = dcop_join_place(state->join, variables[i]);
        last = added->places[i] > last ? added->places[i] : last;
    }
    added->next = state->checks[last];
    state->checks[last] = added;
}

/* The join goes through a table's rows by narrowing a span, column by column. That needs the rows
 * sorted in the join's order of axes. */
static void open_cursor(joiner *state, cursor *rows, const row_table *table) {
    *rows = (cursor){.table = table,
                     .columns = dcop_alloc(state->self, table->axis_count, sizeof(int)),
                     .spans = dcop_alloc(state->self, table->axis_count + 1, sizeof(span))};
    rows->spans[0].end = table->count;

    bool in_order = true;
    for (int place = 0, found = 0; place < state->join->axis_count; place++) {
        for (int column = 0; column < table->axis_count; column++) {
            if (table->axes[column].variable == state->join->axes[place].variable) {
                add_check(state, &(check){.rows = rows, .column = found},
                          &table->axes[column].variable, 1);
                in_order &= column == found;
                rows->columns[found++] = column;
            }
        }
    }

    if (!in_order) {
        rows->sorted = dcop_alloc(state->self, table->count, sizeof *rows->sorted);
        for (size_t row = 0; row < table->count; row++) {
            rows->sorted[row] = (uint32_t)row;
        }
        qsort_r(rows->sorted, table->count, sizeof *rows->sorted, compare_rows, rows);
        state->operations += (int64_t)table->count;
    }
}

/* The first row of the span whose value in that column is at least `value`. */
static size_t first_from(const cursor *rows, span within, int column, int value) {
    while (within.first < within.end) {
        size_t middle = (within.first + within.end) / 2;
        if (row_at(rows->table, rows->sorted ? rows->sorted[middle] : middle)[column] < value) {
            within.first = middle + 1;
        } else {
            within.end = middle;
        }
    }
    return within.first;
}

/* What one input adds to the cost, now that one more axis has its value. */
static dcop_cost apply(joiner *state, const check *input) {
    const row_value *values = state->values;

    if (input->constraint) {
        for (int axis = 0; axis < input->constraint->arity; axis++) {
            state->tuple[axis] = values[input->places[axis]];
        }
        state->lookups++;
        return dcop_table_cost(input->constraint->table, state->tuple);
    }

    cursor *rows = input->rows;
    span match = rows->spans[input->column];
    match.first = first_from(rows, match, rows->columns[input->column], values[*input->places]);
    match.end = first_from(rows, match, rows->columns[input->column], values[*input->places] + 1);
    rows->spans[input->column + 1] = match;
    if (match.first == match.end) {
        return DCOP_FORBIDDEN;
    }
    bool last = input->column + 1 == rows->table->axis_count;
    return last ? rows->table->costs[rows->sorted ? rows->sorted[match.first] : match.first] : 0;
}

static dcop_cost try_value(joiner *state, int place, int value, dcop_cost cost) {
    state->values[place] = (row_value)value;
    state->operations++;
    for (const check *input = state->checks[place]; input && cost != DCOP_FORBIDDEN;
         input = input->next) {
        cost = dcop_cost_add(cost, apply(state, input));
    }
    return cost;
}

static void add_row(joiner *state, dcop_cost cost, int best) {
    row_table *result = &state->result;
    size_t width = (size_t)result->axis_count + 1;
    if (result->count == state->capacity) {
        if (state->capacity > UINT32_MAX / 2) {
            dcop_raise(state->self, DCOP_OUT_OF_MEMORY, "a table has more than two billion rows");
        }
        state->capacity += state->capacity / 2 + 8;
        result->values = state->result_values = dcop_resize(
            state->self, state->result_values, state->capacity, width * sizeof(row_value));
        result->costs = state->result_costs =
            dcop_resize(state->self, state->result_costs, state->capacity, sizeof cost);
    }

    state->values[result->axis_count] = (row_value)best;
    memcpy(state->result_values + result->count * width, state->values, width * sizeof(row_value));
    state->result_costs[result->count++] = cost;
}

/* Tries each value of one axis. On the eliminated axis, which is the last, only the best is kept.
 */
static void descend(joiner *state, int place, dcop_cost so_far) {
    if (place == state->join->axis_count) {
        add_row(state, so_far, 0);
        return;
    }
    bool eliminated = place == state->result.axis_count;
    dcop_cost least = DCOP_FORBIDDEN;
    int best = 0;
    for (int value = 0; value < state->join->axes[place].size; value++) {
        bool is_open = state->lookahead.axes[place].objections[value] == 0;
        dcop_cost cost = is_open ? try_value(state, place, value, so_far) : DCOP_FORBIDDEN;
        if (cost < least && eliminated) {
            least = cost;
            best = value;
        } else if (cost < least) {
            if (dcop_look_ahead(&state->lookahead, place, value, +1)) {
                descend(state, place + 1, cost);
            }
            dcop_look_ahead(&state->lookahead, place, value, -1);
        }
    }
    if (least != DCOP_FORBIDDEN) {
        add_row(state, least, best);
    }
}

/* Gives the cost of the tables that have no axis. Checks run in the reverse order of adding, so the
 * constraints, which are the cheapest, are added last. */
static dcop_cost add_inputs(joiner *state, cursor *cursors) {
    const row_join *join = state->join;
    dcop_cost constant = 0;
    for (int i = 0; i < join->table_count; i++) {
        const row_table *table = join->tables[i];
        open_cursor(state, &cursors[i], table);
        if (table->count == 0) {
            constant = DCOP_FORBIDDEN;
        } else if (table->axis_count == 0) {
            constant = dcop_cost_add(constant, table->costs[0]);
        }
    }
    for (int i = 0; i < join->constraint_count; i++) {
        add_check(state, &(check){.constraint = join->constraints[i]}, join->constraints[i]->scope,
                  join->constraints[i]->arity);
    }
    return constant;
}

row_table dcop_join_rows(dcop_agent *self, const row_join *join) {
    size_t room = (size_t)join->axis_count + 1;
    joiner state = {
        .self = self,
        .join = join,
        .checks = dcop_alloc(self, room, sizeof(check *)),
        .tuple = dcop_alloc(self, room, sizeof(int)),
        .values = dcop_alloc(self, room, sizeof(row_value)),
        .result = {.axis_count = join->axis_count - join->eliminates, .axes = join->axes}};
    cursor *cursors = dcop_alloc(self, join->table_count, sizeof *cursors);
    dcop_cost constant = add_inputs(&state, cursors);
    if (dcop_lookahead_open(self, &state.lookahead, join) && constant != DCOP_FORBIDDEN) {
        descend(&state, 0, constant);
    }
    dcop_charge(self, state.operations + state.lookahead.operations, state.lookups);

    dcop_lookahead_close(self, &state.lookahead);
    for (int i = 0; i < join->table_count; i++) {
        dcop_release(self, cursors[i].columns);
        dcop_release(self, cursors[i].sorted);
        dcop_release(self, cursors[i].spans);
    }
    for (int place = 0; place < join->axis_count; place++) {
        for (check *next, *input = state.checks[place]; input; input = next) {
            next = input->next;
            dcop_release(self, input);
        }
    }
    dcop_release(self, cursors);
    dcop_release(self, state.checks);
    dcop_release(self, state.tuple);
    dcop_release(self, state.values);
    return state.result;
}

int dcop_best_in_row(const row_table *table, const row_value *values) {
    cursor rows = {.table = table};
    span match = {0, table->count};
    for (int column = 0; column < table->axis_count; column++) {
        match.first = first_from(&rows, match, column, values[column]);
        match.end = first_from(&rows, match, column, values[column] + 1);
    }
    assert(match.end == match.first + 1);
    return row_at(table, match.first)[table->axis_count];
}
