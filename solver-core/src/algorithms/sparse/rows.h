/* Sparse tables, which have a row only for each combination that is still possible, and their join.
 */
#ifndef DCOP_ALGORITHMS_SPARSE_ROWS_H
#define DCOP_ALGORITHMS_SPARSE_ROWS_H

#include "dcop/agent.h"

typedef uint16_t row_value;

typedef struct {
    int variable, size;
} row_axis;

typedef struct {
    int axis_count;
    row_axis *axes;
    size_t count, capacity;
    row_value *values; /* for each row, in ascending order: its axes' values, then the eliminated
                          variable's best */
    dcop_cost *costs;
} row_table;

/* The pairs of two variables' values that may be part of a solution. With the same variable twice,
 * its diagonal is a domain. */
typedef struct {
    row_axis first, second;
    bool *allowed; /* the second is fastest */
} pair_filter;

typedef struct {
    int axis_count;
    row_axis *axes;
    bool eliminates; /* the last axis */
    int table_count, constraint_count, filter_count;
    const row_table **tables;
    const dcop_constraint **constraints;
    const pair_filter *filters; /* those that are not over these axes are ignored */
} row_join;

/* The variable's axis, or -1. */
int dcop_join_place(const row_join *join, int variable);

/* Tries the axes' values depth first, and turns back at the first input that rules one out. It
 * charges one operation for each value tried. */
row_table dcop_join_rows(dcop_agent *self, const row_join *join);

/* The eliminated variable's best value, for a combination that has a row. */
int dcop_best_in_row(const row_table *table, const row_value *values);

/* The smallest of three encodings: every cell; a bit for each cell and the costs of the rows; or
 * each row's index and cost. */
int64_t dcop_rows_bytes(const dcop_agent *self, const row_table *table);

/* Without a message's header: two names, and a bit for each pair. */
int64_t dcop_filters_bytes(const dcop_agent *self, const pair_filter *filters, int count);

#endif
