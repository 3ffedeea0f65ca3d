/* Which pairs of a variable's and an ancestor's values can be reached from each other along the
 * tree. Requests go up in the paths phase, and the matrices are multiplied on their way down. On a
 * pseudo-tree that is branch consistency. On a breadth-first tree, the ends of a cross edge then
 * join their matrices at the common ancestor, which is cross-edge consistency. */
#ifndef DCOP_ALGORITHMS_BFS_BRC_CEC_DPOP_REACH_H
#define DCOP_ALGORITHMS_BFS_BRC_CEC_DPOP_REACH_H

#include "algorithms/bfs_brc_cec_dpop/state.h"

/* Sends the request up, once the tree is done and every child has sent its own. */
void dcop_reach_ask(dcop_agent *self, sparse_state *state);
/* Sends the matrices down and across, once this variable has those that it asked for. */
void dcop_reach_start(dcop_agent *self, sparse_state *state);
void dcop_reach_message(dcop_agent *self, sparse_state *state, const dcop_message *message);

#endif
