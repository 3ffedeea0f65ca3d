/* The breadth-first tree grows by one layer for each pulse from the root. A probe and its answer
 * carry the two ends' paths from the root, so each variable learns its common ancestor with every
 * neighbour. */
#ifndef DCOP_ALGORITHMS_BFS_BRC_CEC_DPOP_LAYERS_H
#define DCOP_ALGORITHMS_BFS_BRC_CEC_DPOP_LAYERS_H

#include "algorithms/bfs_brc_cec_dpop/state.h"

void dcop_layers_start(dcop_agent *self, sparse_state *state);
void dcop_layers_message(dcop_agent *self, sparse_state *state, const dcop_message *message);

#endif
