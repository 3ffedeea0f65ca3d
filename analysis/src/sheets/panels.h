/* Fits a grid to a width. Texts and headings wrap, and numbers never do. Columns that still have no
 * room go into further panels, each of which repeats the keys: the columns that name the rows. */
#pragma once

#include "sheets/grid.h"
#include "sheets/wrap.h"

typedef struct {
    dcop_font *font;
    int (*entry_width)(const dcop_entry *entry); /* on one line */
    int (*overhang)(const dcop_entry *entry);    /* of its marks, to the right; may be NULL */
    int gap, room;
} dcop_medium;

typedef struct {
    const dcop_grid_column *column;
    int width, overhang;
    int least, wanted; /* the width that it cannot do without, and that of its widest entry */
    int widest_word;
} dcop_slot;

typedef struct dcop_panel {
    dcop_slot *slots;
    size_t count, keys;
    int width;
    struct dcop_panel *next;
} dcop_panel;

/* NULL for a grid with no columns. */
dcop_panel *dcop_fit(const dcop_grid *grid, const dcop_medium *medium);

#define DCOP_HEADINGS SIZE_MAX /* in place of a row */
int dcop_row_lines(const dcop_panel *panel, dcop_font *font, size_t row);
/* What the slot shows on one of the row's `lines`. Headings stand on the last line, and entries
 * hang from the first. */
dcop_entry dcop_entry_on_line(dcop_scratch *scratch, const dcop_slot *slot, dcop_font *font,
                              size_t row, int line, int lines);
