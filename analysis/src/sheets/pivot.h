/* Turns the values of one label into columns, as a paper prints a sweep. */
#pragma once

#include "sheets/grid.h"

/* The other labels name the rows, and several figures come one below the other. False if two rows
 * would fall into one cell, or most cells would be empty. */
bool dcop_pivot(const dcop_grid *grid, size_t across, dcop_grid *pivoted);
