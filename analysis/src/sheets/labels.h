/* Takes apart labels such as "dsa p=0.7, delay delay-mean=5 loss=0". */
#pragma once

#include "sheets/grid.h"

/* Gives the names and settings that the rows share, and takes them out of the labels. A setting
 * that every row has with some value becomes a column. A label with nothing left goes. */
const char *dcop_factor_labels(dcop_grid *grid);
/* For each row, the first that has the same text. */
size_t *dcop_first_alike(const dcop_grid *grid, const dcop_grid_column *column);
/* Whether the column names the methods that are compared, and not the conditions. */
bool dcop_names_rivals(const dcop_grid_column *column);
