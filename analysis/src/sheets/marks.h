/* Keeps with a figure what the columns that a paper leaves out say about it. */
#pragma once

#include "sheets/columns.h"

/* The chosen columns for LaTeX, with marks for the doubts and the first ranks. */
dcop_grid dcop_marked_grid(dcop_scratch *scratch, const dcop_sheet *sheet, dcop_choice choice);
