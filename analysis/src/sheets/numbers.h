/* How the numbers of a sheet are rounded for people. */
#pragma once

#include "base/units.h"
#include "sheets/sheet.h"

bool dcop_is_numeric(const dcop_sheet *sheet, size_t column); /* whether it has no text */
/* The decimals that show four significant digits of each number in the column, but at most three,
 * and no zeros at the end of all. */
int dcop_column_decimals(const dcop_sheet *sheet, size_t column);
dcop_label dcop_rounded(dcop_cell number, int decimals);
/* As a paper prints a row's mean and, unless `margin` is NULL, the margin that follows it. The
 * margin has two digits, and the mean ends at the same place. Rivals with like means end at one
 * place, so that rounding cannot change their order. Without any margin above 0, a number has at
 * most the `decimals`, and none beyond its fourth digit. */
void dcop_round_for_paper(const dcop_sheet *sheet, size_t row, size_t column, int decimals,
                          dcop_label *mean, dcop_label *margin);
/* Whether the column is a margin that shares a typeset cell with the mean before it. */
bool dcop_joins_mean(const dcop_sheet *sheet, size_t column);
