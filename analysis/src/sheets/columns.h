/* Chooses among the columns of a sheet. */
#pragma once

#include "sheets/grid.h"

#define DCOP_NO_COLUMN SIZE_MAX

typedef struct {
    size_t *columns;
    size_t count;
} dcop_choice;

/* Room for each column once. */
dcop_choice dcop_empty_choice(dcop_scratch *scratch, const dcop_sheet *sheet);
bool dcop_is_chosen(const dcop_choice *choice, size_t column);
void dcop_choose(dcop_choice *choice, size_t column); /* unless it has it, or that is no column */
/* The list is "all", or has names between commas. Those that the sheet lacks are passed over. */
dcop_choice dcop_choose_named(dcop_scratch *scratch, const dcop_sheet *sheet, const char *list);
/* A sheet that lives as long as the scratch, and is not freed. If `explains`, its margins and
 * intervals are named after what they are of. */
dcop_sheet dcop_chosen_sheet(dcop_scratch *scratch, const dcop_sheet *sheet,
                             const dcop_choice *choice, bool explains);

/* The name may be either of a margin's two. */
size_t dcop_find_column(const dcop_sheet *sheet, const char *name);
/* NaN for a null, a text or no column. */
double dcop_number_at(const dcop_sheet *sheet, size_t row, size_t column);
/* Whether it has rows, and the column is empty, or counts mishaps and finds none. */
bool dcop_is_blank(const dcop_sheet *sheet, size_t column);
