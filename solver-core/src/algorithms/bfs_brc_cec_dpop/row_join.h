/* The join of sparse tables. */
#ifndef DCOP_ALGORITHMS_BFS_BRC_CEC_DPOP_ROW_JOIN_H
#define DCOP_ALGORITHMS_BFS_BRC_CEC_DPOP_ROW_JOIN_H

#include "algorithms/bfs_brc_cec_dpop/rows.h"

/* Tries the axes' values depth first, and turns back at the first input that rules one out. It
 * charges one operation for each value tried. */
row_table dcop_join_rows(dcop_agent *self, const row_join *join);

/* The eliminated variable's best value, for a combination that has a row. */
int dcop_best_in_row(const row_table *table, const row_value *values);

#endif
