/* How the numbers of a sheet are rounded for people. */
#pragma once

#include "base/units.h"
#include "sheets/sheet.h"

bool dcop_is_numeric(const dcop_sheet *sheet, size_t column); /* whether it has no text */
/* The decimals that show four significant digits of each number in the column, but at most three,
 * and no zeros at the end of all. */
int dcop_column_decimals(const dcop_sheet *sheet, size_t column);
dcop_label dcop_rounded(dcop_cell number, int decimals);
/* As a paper prints them: the margin has two digits, and the mean ends at the same place. Without
 * a margin above 0, a number has at most the `decimals`, and none beyond its fourth digit. */
dcop_label dcop_rounded_to_margin(dcop_cell number, double margin, int decimals);
/* Whether the column is a margin that shares a typeset cell with the mean before it. */
bool dcop_joins_mean(const dcop_sheet *sheet, size_t column);
