/* What each phase does at its start and with its messages. The phase's own file says how. */
#pragma once

#include "algorithms/bfs_brc_cec_dpop/state.h"

void dcop_layers_start(dcop_agent *self, sparse_state *state);
void dcop_layers_message(dcop_agent *self, sparse_state *state, const dcop_message *message);

void dcop_arcs_open(dcop_agent *self, sparse_state *state);
/* The root starts the phase with a message of NULL. */
void dcop_arcs_message(dcop_agent *self, sparse_state *state, const dcop_message *message);

/* Sends the request up, once the tree is done and every child has sent its own. */
void dcop_reach_ask(dcop_agent *self, sparse_state *state);
/* Sends the matrices down and across, once this variable has those that it asked for. */
void dcop_reach_start(dcop_agent *self, sparse_state *state);
void dcop_reach_message(dcop_agent *self, sparse_state *state, const dcop_message *message);

/* Sets the timer for the join, if the filters and all of the children's tables are there. */
void dcop_util_check(dcop_agent *self, sparse_state *state);
void dcop_util_message(dcop_agent *self, sparse_state *state, const dcop_message *message);
void dcop_util_join(dcop_agent *self, sparse_state *state);
/* `context` has a value for each axis of the table that this variable sent up. */
void dcop_util_choose(dcop_agent *self, sparse_state *state, const row_value *context);
