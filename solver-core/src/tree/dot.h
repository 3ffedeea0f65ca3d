#ifndef DCOP_TREE_DOT_H
#define DCOP_TREE_DOT_H

#include "base/output.h"

/* Draws a dcop_tree for Graphviz: tree edges solid, or dotted where they are no constraint; back
 * edges dashed; the path that gives the generalized depth bold and orange. */
dcop_writer dcop_tree_write_dot;

#endif
