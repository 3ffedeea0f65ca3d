/* Makes of a saved query's sheet the table that a paper prints. */
#pragma once

#include "sheets/grid.h"

typedef struct {
    dcop_grid *arrangements; /* the most wanted first */
    size_t count;
    const char *shared; /* what the caption must say, since the table does not */
    double width_cm;    /* or 0 for any */
} dcop_paper_table;

/* `columns` is NULL, or as for dcop_choose_named. */
dcop_paper_table dcop_for_paper(dcop_scratch *scratch, const dcop_sheet *sheet,
                                const char *columns);
