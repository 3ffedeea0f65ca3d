/* The lines of an edge list or an adjacency matrix: numbers, split by spaces, commas, semicolons or
 * brackets, under a header that may be absent. These leave the text as it is, so that a format can
 * be recognised and read with the same steps. */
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

/* A line of titles or labels. */
typedef struct {
    int cells, numbers; /* how many cells the line has, and how many of them are numbers */
    bool counts_up;     /* its numbers are 0, 1, 2... or 1, 2, 3... */
    bool names_ends;    /* it has titles such as source and target */
    int ends[2];        /* the places of those two titles among the cells */
} dcop_graph_header;

dcop_graph_header dcop_graph_header_of(const char *line);
/* Where a line's cell starts, counting from 0, or the line's end if it has no such cell. Spaces
 * separate cells only on a line that has no other separator. */
const char *dcop_graph_cell(const char *line, int place);
