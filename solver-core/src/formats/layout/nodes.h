/* Finds the nodes that a file of positions or links means by its ids. */
#ifndef DCOP_FORMATS_LAYOUT_NODES_H
#define DCOP_FORMATS_LAYOUT_NODES_H

#include "model/builder.h"

typedef struct {
    const char *text;
    long line; /* of its first use */
    int node;  /* -1 for one that the problem does not have, which is left out */
} dcop_node_id;

/* Sets the node of each id, and says in a note how it chose. It tries names, then the numbers in
 * names, and then, if there are ids enough, their order. Ids that are neither names nor numbers are
 * taken in order only if `in_rows`, since the rows of links have no order of nodes. */
bool dcop_match_nodes(dcop_builder *builder, dcop_node_id *ids, size_t count, bool in_rows);

#endif
