/* Text and tables that fit a terminal. In a pipe or a file, nothing is wrapped. */
#pragma once

#include "sheets/grid.h"

/* From COLUMNS, or else from the terminal. Anything else has room for any line. */
int dcop_terminal_width(FILE *out);
/* Writes the text, of which the first line starts at `column` and the others at `indent`. */
void dcop_write_wrapped(FILE *out, const char *text, int column, int indent);
void dcop_write_aligned(dcop_scratch *scratch, FILE *out, const dcop_sheet *sheet);
