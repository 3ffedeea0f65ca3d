#include "tables/cells.h"

#include "base/vector.h"

int dcop_cell_bytes_for(const dcop_problem *problem) {
    uint64_t largest = 0;
    for (int i = 0; i < problem->constraint_count; i++) {
        const dcop_table *table = problem->constraints[i].table;
        largest += (uint64_t)(table->most - table->least);
    }
    for (int v = 0; v < problem->variable_count; v++) {
        largest = DCOP_MAX(largest, (uint64_t)problem->variables[v].domain->size);
    }
    int bytes = 2;
    while (bytes < 8 && largest >= dcop_cell_forbidden(bytes)) {
        bytes *= 2;
    }
    return bytes;
}

double dcop_table_cell_count(const dcop_table *table) {
    double count = 1;
    for (int axis = 0; axis < table->arity; axis++) {
        count *= table->sizes[axis];
    }
    return count;
}

static uint64_t to_cell(const dcop_table *table, dcop_cost cost, int cell_bytes) {
    return cost == DCOP_FORBIDDEN ? dcop_cell_forbidden(cell_bytes)
                                  : (uint64_t)cost - (uint64_t)table->least;
}

void dcop_table_to_cells(const dcop_table *table, int cell_bytes, void *cells) {
    if (table->sparse) {
        uint64_t unlisted = to_cell(table, table->unlisted, cell_bytes);
        size_t count = (size_t)dcop_table_cell_count(table);
        for (size_t index = 0; index < count; index++) {
            dcop_cell_set(cells, cell_bytes, index, unlisted);
        }
    }
    for (size_t i = 0; i < table->count; i++) {
        size_t index = table->sparse ? 0 : i;
        for (int axis = 0; table->sparse && axis < table->arity; axis++) {
            index = index * table->sizes[axis] + table->tuples[i * table->arity + axis];
        }
        dcop_cell_set(cells, cell_bytes, index, to_cell(table, table->costs[i], cell_bytes));
    }
}
