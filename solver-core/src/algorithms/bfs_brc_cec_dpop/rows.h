/* Sparse tables, which have a row only for each combination that is still possible. */
#pragma once

#include "dcop/agent.h"

typedef uint16_t row_value;

typedef struct {
    int variable, size;
} row_axis;

typedef struct {
    int axis_count;
    row_axis *axes;
    size_t count;
    /* The rows, ascending. Each has its axes' values, then the eliminated variable's best. */
    const row_value *values;
    const dcop_cost *costs;
} row_table;

/* The pairs of two variables' values that may be part of a solution. With the same variable twice,
 * its diagonal is a domain. */
typedef struct {
    row_axis first, second;
    const bool *allowed; /* a matrix with a row for each of the first variable's values */
} pair_filter;

typedef struct {
    int count;
    pair_filter *items;
} filter_list;

typedef struct {
    int axis_count;
    row_axis *axes;
    bool eliminates; /* the last axis is minimised over, and is no axis of the result */
    int table_count, constraint_count, filter_count;
    const row_table **tables;
    const dcop_constraint **constraints;
    const pair_filter *filters; /* those that are not over these axes are ignored */
} row_join;

/* The variable's axis, or -1. */
int dcop_join_place(const row_join *join, int variable);

/* The smallest of three encodings: every cell; a bit for each cell and the costs of the rows; or
 * each row's index and cost. */
int64_t dcop_rows_bytes(const dcop_agent *self, const row_table *table);

/* Sends `head`, whose size on the wire is `bytes`, and after it the filters. Their matrices go as
 * the message's last enclosures. */
void dcop_send_filters(dcop_agent *self, int to, int kind, const void *head, size_t head_size,
                       filter_list filters, int64_t bytes);
/* The caller releases the list's items. The matrices last until the end of the run. */
filter_list dcop_receive_filters(dcop_agent *self, const dcop_message *message, size_t head_size);

/* Tries the axes' values depth first, and turns back at the first input that rules one out. It
 * charges one operation for each value tried. */
row_table dcop_join_rows(dcop_agent *self, const row_join *join);

/* The eliminated variable's best value, for a combination that has a row. */
int dcop_best_in_row(const row_table *table, const row_value *values);
