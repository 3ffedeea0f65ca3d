/* Tuples of values, and the cells of tables. */
#pragma once

#include "base/units.h"
#include "dcop/problem.h"

/* The product of the sizes, or SIZE_MAX if that overflows. */
size_t dcop_cell_count(int arity, const int *sizes);
size_t dcop_cell_of(int arity, const int *sizes, const int *tuple);

/* Steps to the next tuple, last axis fastest. After the last, it is false and all are 0 again. */
bool dcop_tuple_next(int arity, const int *sizes, int *tuple);
int dcop_tuple_compare(int arity, const int *a, const int *b);

/* A value as its file has it. `room` holds the text of a number. */
const char *dcop_domain_text(const dcop_domain *domain, int value, dcop_label *room);

static inline int64_t dcop_domain_number(const dcop_domain *domain, int value) {
    return domain->numbers ? domain->numbers[value] : value;
}
