/* The common part of networks in which each message's delay is known when it is sent. */
#pragma once

#include "base/map.h"
#include "base/random.h"
#include "model/link_times.h"
#include "network/event_queue.h"
#include "network/silence.h"

typedef struct dcop_mailer dcop_mailer;

/* Hears the tokens of events that are soon to come, with the listener's context. */
typedef void dcop_lookahead(void *context, const uint64_t *tokens, int count);
enum { DCOP_LOOKAHEAD_TOKENS = 96 }; /* at most */

/* A network of this sort puts its own fields after this struct. */
struct dcop_mailer {
    dcop_network network;
    /* Gives one message's delay, in nanoseconds. NULL means none. */
    bool (*delay)(dcop_mailer *mailer, int from, int to, double *delay, dcop_error *error);
    bool holds_back;      /* a message waits for the one before it between the same nodes */
    double loss;          /* the chance that a message is lost */
    double *lost;         /* with a loss above 0: each node's count of lost messages */
    dcop_silence silence; /* kept only with a loss above 0 */
    dcop_random random;
    dcop_link_times *link_times; /* or NULL; closed with the mailer */
    /* With `holds_back`: the pairs of nodes in order of first use, and each one's place there. */
    DCOP_VECTOR(struct dcop_mailer_pair) pairs;
    dcop_map pair_places;
    DCOP_VECTOR(int) first_links; /* for each node: the first pair of its last broadcast */
    dcop_lookahead *lookahead;    /* or NULL */
    dcop_event_queue queue;
};

/* `size` is that of the struct which starts with a dcop_mailer. The rest of it is zeroed. */
void *dcop_mailer_open(size_t size, uint64_t seed, dcop_error *error);
/* For a lookahead: the node is about to write to all its neighbours. */
void dcop_mailer_prefetch_links(const dcop_network *network, int node);
/* Does nothing to a network of another sort. */
void dcop_mailer_set_lookahead(dcop_network *network, dcop_lookahead *lookahead);
