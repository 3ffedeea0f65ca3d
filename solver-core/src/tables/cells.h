/* Cost tables as arrays of unsigned cells of 2, 4 or 8 bytes. A cell holds a cost's excess over
 * its table's least. Half of the type's range means forbidden, so two cells always add safely. */
#pragma once

#include "dcop/problem.h"

static inline uint64_t dcop_cell_forbidden(int cell_bytes) {
    return UINT64_MAX >> (65 - 8 * cell_bytes);
}

static inline uint64_t dcop_cell_get(const void *cells, int cell_bytes, size_t index) {
    if (cell_bytes == 2) {
        return ((const uint16_t *)cells)[index];
    }
    return cell_bytes == 4 ? ((const uint32_t *)cells)[index] : ((const uint64_t *)cells)[index];
}

static inline void dcop_cell_set(void *cells, int cell_bytes, size_t index, uint64_t value) {
    if (cell_bytes == 2) {
        ((uint16_t *)cells)[index] = (uint16_t)value;
    } else if (cell_bytes == 4) {
        ((uint32_t *)cells)[index] = (uint32_t)value;
    } else {
        ((uint64_t *)cells)[index] = value;
    }
}

/* The narrowest cell that holds every sum of the problem's constraints, and every value. */
int dcop_cell_bytes_for(const dcop_problem *problem);

double dcop_table_cell_count(const dcop_table *table);
/* Fills all of the table's cells, last axis fastest. */
void dcop_table_to_cells(const dcop_table *table, int cell_bytes, void *cells);
