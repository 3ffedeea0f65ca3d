/* Words and units for the columns of tables that people read, in the report and in LaTeX. */
#ifndef DCOP_SHEETS_HEADING_H
#define DCOP_SHEETS_HEADING_H

#include <stdbool.h>

typedef struct {
    char text[256];
} dcop_heading;

dcop_heading dcop_heading_of(const char *column);
/* Whether the column is the 95% margin of the one before it. */
bool dcop_is_margin(const char *column);

#endif
