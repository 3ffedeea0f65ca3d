/* Finds the nodes that files of positions and links mean by their ids. */
#pragma once

#include "model/builder.h"

typedef struct {
    const char *text;
    long line; /* of its first use */
    int node;  /* -1 for one that the problem does not have, which is left out */
} dcop_node_id;

/* The distinct ids of one file. Start from {0}. It does not copy their texts. */
typedef struct dcop_ids {
    DCOP_VECTOR(dcop_node_id) list;
    dcop_names places;     /* in that list */
    dcop_node_id **ranked; /* by the numbers in them, once they are matched; those with none last */
    size_t numbered;       /* how many have a number; 0 if two have the same */
    bool inferred;         /* they are not the nodes' names */
} dcop_ids;

/* The id's place in the list, to which it is added if it is new. -1 after failing the builder. */
int dcop_ids_add(dcop_ids *ids, dcop_builder *builder, const char *text);
/* Sets the node of each id, and says in a note how it chose. It tries names, then the numbers in
 * names, and then the order of the ids. For links, `placed` has the ids of the positions, perhaps
 * none, and an id means the same node in both files. For positions it is NULL. */
bool dcop_ids_match(dcop_ids *ids, dcop_builder *builder, const dcop_ids *placed);
void dcop_ids_free(dcop_ids *ids);
