/* Writes a grid as LaTeX that fits a width and a page's height. */
#pragma once

#include "sheets/grid.h"

/* The grids are arrangements of one table, the most wanted first. This writes the one that needs
 * the least splitting. With a width of 0 it takes a column, unless a page does better. */
void dcop_write_tabulars(FILE *out, const dcop_grid *grids, size_t count, double width_cm);
/* What follows goes into a float of its own, since a float cannot run over several pages. If this
 * `clears_page`, the floats that wait are printed first. */
void dcop_write_float_break(FILE *out, bool clears_page);
