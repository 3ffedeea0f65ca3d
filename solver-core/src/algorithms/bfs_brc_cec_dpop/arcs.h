/* Arc consistency over the unary and binary hard constraints. The root wakes everyone, and learns
 * that all is quiet by the acknowledgements of Dijkstra and Scholten. */
#ifndef DCOP_ALGORITHMS_BFS_BRC_CEC_DPOP_ARCS_H
#define DCOP_ALGORITHMS_BFS_BRC_CEC_DPOP_ARCS_H

#include "algorithms/bfs_brc_cec_dpop/state.h"

void dcop_arcs_open(dcop_agent *self, sparse_state *state);
/* The root starts the phase with a message of NULL. */
void dcop_arcs_message(dcop_agent *self, sparse_state *state, const dcop_message *message);

#endif
