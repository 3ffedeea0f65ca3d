/* Lines of numbers, split by spaces, commas, semicolons or brackets. These leave the text as it is,
 * so that a format can be recognised and read with the same steps. */
#pragma once

#include <stdbool.h>

/* The first line at or after `text` that is neither empty nor a comment, or the end of the text. */
const char *dcop_numbers_line(const char *text);
const char *dcop_numbers_next_line(const char *line);
/* pandas, R and Gephi start each row with a label, and the header above them with an empty cell. */
bool dcop_numbers_have_labels(const char *text);
/* Takes a number from the line at *at. False at its end, or at something else. */
bool dcop_numbers_take(const char **at, double *number);
/* How many numbers the line starts with. `only` says whether nothing else follows them. */
int dcop_numbers_count(const char *line, bool *only);
