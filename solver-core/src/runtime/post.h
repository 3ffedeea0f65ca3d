/* Envelopes, from a node's outbox across the network to another's inbox. */
#ifndef DCOP_RUNTIME_POST_H
#define DCOP_RUNTIME_POST_H

#include "runtime/state.h"

/* Gives the envelope's number. It fails, with 0, as dcop_run_alloc does. */
uint32_t dcop_envelope_new(dcop_run *run, envelope_type type, int from, int to);
/* What the receiver gets to see of a message. */
dcop_message dcop_envelope_open(const envelope *letter);
void dcop_envelope_free(dcop_run *run, uint32_t number);

/* Asks the network for a wake-up that the run has to wait for. */
void dcop_post_wake(dcop_run *run, dcop_time at, uint64_t token);
void dcop_post_to_inbox(dcop_run *run, uint32_t number);
/* Sends all that is in the node's outbox. */
void dcop_post_outbox(dcop_run *run, int node);
/* Takes an envelope from the network. Where order is restored, it may have to wait for an earlier
 * one, or free later ones that have waited for it. */
void dcop_post_arrival(dcop_run *run, uint32_t number, bool lost);

#endif
