/* The line of titles or labels that may stand above an edge list or an adjacency matrix. */
#pragma once

#include <stdbool.h>

typedef struct {
    int cells, numbers; /* how many cells the line has, and how many of them are numbers */
    bool counts_up;     /* its numbers are 0, 1, 2... or 1, 2, 3... */
    bool names_ends;    /* it has titles such as source and target, at these places: */
    int ends[2];
} dcop_graph_header;

dcop_graph_header dcop_graph_header_of(const char *line);
/* Where a line's cell starts, counting from 0, or the line's end if it has no such cell. Spaces
 * separate cells only on a line that has no other separator. */
const char *dcop_graph_cell(const char *line, int place);
