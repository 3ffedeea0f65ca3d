/* The UTIL and VALUE phases. A variable eliminates, one at a time, each variable that is closed
 * here, and joins what is left into its message. */
#ifndef DCOP_ALGORITHMS_BFS_BRC_CEC_DPOP_UTIL_H
#define DCOP_ALGORITHMS_BFS_BRC_CEC_DPOP_UTIL_H

#include "algorithms/bfs_brc_cec_dpop/state.h"

/* Sets the timer for the join, if the filters and all of the children's tables are there. */
void dcop_util_check(dcop_agent *self, sparse_state *state);
void dcop_util_message(dcop_agent *self, sparse_state *state, const dcop_message *message);
void dcop_util_join(dcop_agent *self, sparse_state *state);
/* `context` has a value for each axis of the table that this variable sent up. */
void dcop_util_choose(dcop_agent *self, sparse_state *state, const row_value *context);

#endif
