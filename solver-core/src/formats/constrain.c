/* Adds the table that has been read as a constraint, whose variables must be distinct. */
#include "formats/reader.h"

#include <string.h>

/* A table whose scope names a variable more than once. */
typedef struct {
    const dcop_table *table;
    int arity;
    int kept[DCOP_MOST_ARITY]; /* for each of its axes: the axis of the scope without repeats */
} diagonal;

static bool diagonal_cost(void *context, const int *tuple, dcop_decimal *cost) {
    const diagonal *from = context;
    int whole[DCOP_MOST_ARITY];
    for (int axis = 0; axis < from->arity; axis++) {
        whole[axis] = tuple[from->kept[axis]];
    }
    *cost = dcop_build_given_cost(from->table, dcop_table_cost(from->table, whole));
    return true;
}

static const dcop_table *sparse_diagonal(dcop_reader *reader, const diagonal *from) {
    const dcop_table *table = from->table;
    bool ok = dcop_read_spend(reader, table->count * from->arity, 0);
    for (size_t i = 0; ok && i < table->count; i++) {
        const int *whole = table->tuples + i * from->arity;
        int tuple[DCOP_MOST_ARITY], filled = 0;
        bool agrees = true;
        for (int axis = 0; axis < from->arity; axis++) {
            if (from->kept[axis] == filled) {
                tuple[filled++] = whole[axis];
            }
            agrees &= from->kept[axis] < filled && tuple[from->kept[axis]] == whole[axis];
        }
        for (int axis = 0; ok && agrees && axis < filled; axis++) {
            ok = dcop_rows_value(reader, tuple[axis]);
        }
        ok = ok &&
             (!agrees || dcop_rows_cost(reader, dcop_build_given_cost(table, table->costs[i])));
    }
    dcop_decimal unlisted = dcop_build_given_cost(table, table->unlisted);
    return dcop_rows_sparse(reader, &unlisted);
}

/* Drops the repeats from the reader's scope, and gives the table of the cells that agree. */
static const dcop_table *without_repeats(dcop_reader *reader, const dcop_table *table) {
    diagonal from = {.table = table, .arity = reader->arity};
    dcop_rows_start(reader);
    for (int axis = 0; axis < from.arity; axis++) {
        int variable = reader->scope[axis];
        if (dcop_rows_axis_of(reader, variable) < 0) {
            dcop_rows_variable(reader, variable);
        } else {
            dcop_read_note_once(reader,
                                "the scope on line %ld names '%s' twice, so only the tuples that "
                                "agree on it count",
                                reader->builder.line,
                                reader->builder.variables.items[variable].name);
        }
        from.kept[axis] = dcop_rows_axis_of(reader, variable);
    }
    if (table->sparse) {
        return sparse_diagonal(reader, &from);
    }
    return dcop_rows_tabulate(reader, "a scope with repeats", (size_t)from.arity, diagonal_cost,
                              &from)
               ? dcop_rows_dense(reader)
               : NULL;
}

bool dcop_rows_constrain(dcop_reader *reader, const char *name, const dcop_table *table) {
    bool repeats = false;
    for (int axis = 1; axis < reader->arity; axis++) {
        repeats |= dcop_rows_axis_of(reader, reader->scope[axis]) < axis;
    }
    /* A shared table of another shape goes on to the builder, which reports that. */
    if (repeats && table && table->arity == reader->arity &&
        memcmp(table->sizes, reader->sizes, reader->arity * sizeof(int)) == 0) {
        size_t arity = (size_t)reader->arity;
        table = dcop_read_spend(reader, 0, arity * arity) ? without_repeats(reader, table) : NULL;
    }
    return table &&
           dcop_build_constraint(&reader->builder, name, reader->arity, reader->scope, table);
}

bool dcop_rows_constrain_dense(dcop_reader *reader, const char *name) {
    if (reader->arity == 0 && reader->costs.count == 1) {
        return dcop_build_constant(&reader->builder, reader->costs.items[0]);
    }
    return dcop_rows_constrain(reader, name, dcop_rows_dense(reader));
}
