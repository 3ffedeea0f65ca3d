/* Gathers a table row by row, and shares tables between constraints. */
#include "formats/reader.h"

#include "model/tuples.h"

#include <assert.h>
#include <string.h>

void dcop_rows_start(dcop_reader *reader) {
    reader->arity = 0;
    reader->tuples.count = reader->costs.count = 0;
}

bool dcop_rows_variable(dcop_reader *reader, int variable) {
    if (variable < 0) {
        return false;
    }
    if (reader->arity == DCOP_MOST_ARITY) {
        return dcop_read_fail(reader, "the limit for a constraint is %d variables",
                              DCOP_MOST_ARITY);
    }
    reader->scope[reader->arity] = variable;
    reader->sizes[reader->arity++] = reader->builder.variables.items[variable].domain->size;
    return true;
}

bool dcop_rows_named(dcop_reader *reader, const char *variable) {
    return dcop_rows_variable(
        reader, dcop_read_name(reader, &reader->builder.variable_names, "variable", variable));
}

void dcop_rows_start_on(dcop_reader *reader, int arity, const int *scope) {
    assert(arity <= DCOP_MOST_ARITY);
    dcop_rows_start(reader);
    for (int axis = 0; axis < arity; axis++) {
        dcop_rows_variable(reader, scope[axis]);
    }
}

const dcop_variable *dcop_rows_axis(const dcop_reader *reader, int axis) {
    return &reader->builder.variables.items[reader->scope[axis]];
}

int dcop_rows_axis_of(const dcop_reader *reader, int variable) {
    for (int axis = 0; axis < reader->arity; axis++) {
        if (reader->scope[axis] == variable) {
            return axis;
        }
    }
    return -1;
}

bool dcop_rows_value(dcop_reader *reader, int value) {
    return DCOP_PUSH(&reader->tuples, value) || dcop_read_fail_memory(reader);
}

bool dcop_rows_word(dcop_reader *reader, int axis, const char *word) {
    if (!word) {
        return dcop_read_fail(reader, "a tuple has only %d of its %d values; is it cut off?", axis,
                              reader->arity);
    }
    const dcop_variable *variable = dcop_rows_axis(reader, axis);
    int value = dcop_domain_find(variable->domain, word);
    if (value < 0) {
        return dcop_read_fail(reader, "the value '%.60s' is outside the domain of '%s'", word,
                              variable->name);
    }
    return dcop_rows_value(reader, value);
}

bool dcop_rows_cost(dcop_reader *reader, dcop_decimal cost) {
    return DCOP_PUSH(&reader->costs, cost) || dcop_read_fail_memory(reader);
}

const dcop_table *dcop_rows_sparse(dcop_reader *reader, const dcop_decimal *unlisted) {
    dcop_table_spec spec = {.arity = reader->arity,
                            .sizes = reader->sizes,
                            .sparse = true,
                            .count = reader->costs.count,
                            .tuples = reader->tuples.items,
                            .decimals = reader->costs.items,
                            .unlisted = unlisted ? *unlisted : (dcop_decimal){0},
                            .complete = !unlisted};
    return dcop_build_table(&reader->builder, &spec);
}

const dcop_table *dcop_rows_dense(dcop_reader *reader) {
    size_t cells = dcop_cell_count(reader->arity, reader->sizes);
    if (cells != reader->costs.count) {
        dcop_build_error(&reader->builder, "a table of %zu cells is given %zu costs", cells,
                         reader->costs.count);
        return NULL;
    }
    dcop_table_spec spec = {
        .arity = reader->arity, .sizes = reader->sizes, .decimals = reader->costs.items};
    return dcop_build_table(&reader->builder, &spec);
}

bool dcop_rows_tabulate(dcop_reader *reader, const char *what, size_t steps, dcop_rule *rule,
                        void *context) {
    size_t cells = dcop_cell_count(reader->arity, reader->sizes), all_steps;
    if (cells > DCOP_MOST_RULE_CELLS) {
        return dcop_read_fail(reader,
                              "%s: its %d variables have more than %zu combinations, the limit for "
                              "a rule; split it into smaller constraints",
                              what, reader->arity, DCOP_MOST_RULE_CELLS);
    }
    if (!dcop_read_spend(reader, cells,
                         __builtin_mul_overflow(cells, steps, &all_steps) ? SIZE_MAX : all_steps)) {
        return false;
    }
    if (!DCOP_RESERVE(&reader->costs, cells)) {
        return dcop_read_fail_memory(reader);
    }
    int tuple[DCOP_MOST_ARITY];
    memset(tuple, 0, reader->arity * sizeof *tuple);
    for (size_t cell = 0; cell < cells; cell++) {
        if (!rule(context, tuple, &reader->costs.items[cell])) {
            return false;
        }
        dcop_tuple_next(reader->arity, reader->sizes, tuple);
    }
    reader->costs.count = cells;
    return true;
}

const char *dcop_rows_key(dcop_reader *reader, const char *source) {
    enum { DIGITS = 2 * sizeof(uintptr_t) };
    size_t length = strlen(source);
    char *key = DCOP_NEW(&reader->scratch, char, length + 2 + (size_t)reader->arity * DIGITS);
    if (!key) {
        dcop_build_memory_error(&reader->builder);
        return NULL;
    }
    char *next = key;
    for (int axis = 0; axis < reader->arity; axis++) {
        uintptr_t domain = (uintptr_t)dcop_rows_axis(reader, axis)->domain;
        for (int i = 0; i < DIGITS; i++, domain /= 16) {
            *next++ = (char)('a' + domain % 16);
        }
    }
    *next++ = ' ';
    memcpy(next, source, length + 1);
    return key;
}

const dcop_table *dcop_rows_recall(const dcop_reader *reader, const char *key) {
    int found = key ? dcop_names_find(&reader->table_keys, key) : -1;
    return found < 0 ? NULL : reader->tables.items[found];
}

const dcop_table *dcop_rows_remember(dcop_reader *reader, const char *key,
                                     const dcop_table *table) {
    if (key && table && DCOP_PUSH(&reader->tables, table) &&
        dcop_names_put(&reader->table_keys, key, (int)reader->tables.count - 1)) {
        return table;
    }
    dcop_build_memory_error(&reader->builder);
    return NULL;
}
