/* Lock requests go down the leader's tree, one answer for each subtree comes back, and a commit or
 * an unlock follows the request. A variable accepts only if it has the value that the leader
 * reckoned with, so that a leader with old news can do no harm. */
#ifndef DCOP_ALGORITHMS_DALO_LOCKS_H
#define DCOP_ALGORITHMS_DALO_LOCKS_H

#include "algorithms/dalo/state.h"

/* A leader enters its own request here too, from -1. */
void dcop_dalo_request(dcop_agent *self, dalo_state *state, int from, const lock_request *request);
void dcop_dalo_answer(dcop_agent *self, dalo_state *state, dalo_attempt attempt, bool accepted);
void dcop_dalo_release(dcop_agent *self, dalo_state *state, dalo_attempt attempt, bool commit);
/* Answers the pooled requests, the largest gain first. */
void dcop_dalo_end_pooling(dcop_agent *self, dalo_state *state);

/* Makes the leader wait for up to so many time units before its next attempt. */
void dcop_dalo_rest(dcop_agent *self, dalo_state *state, int longest);

#endif
