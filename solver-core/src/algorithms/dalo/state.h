/* One variable in DALO, as a leader of groups and as a holder of locks. */
#pragma once

#include "algorithms/dalo/groups.h"

enum {
    DALO_CONSTRAINTS,
    DALO_VALUE,
    DALO_LOCK,
    DALO_ACCEPT,
    DALO_REJECT,
    DALO_COMMIT,
    DALO_UNLOCK
};
enum { DALO_REST_TIMER, DALO_POOL_TIMER };

/* In time units. Yin et al. give all but the first backoff. */
enum { LONGEST_FIRST_WAIT = 32, FIRST_BACKOFF = 4, LONGEST_BACKOFF = 256 };

typedef struct {
    int leader, number;
} dalo_attempt;

typedef struct {
    dalo_attempt attempt;
    local_score gain;
    change_entry entries[]; /* the receiver's subtree */
} lock_request;

/* A request that has come by, and has not been committed or unlocked yet. */
typedef struct lock_record {
    struct lock_record *next;
    int parent;      /* the variable that the request came from; -1 at the leader */
    int answers_due; /* one from each child in the request's tree, and this variable's own */
    bool pooled, held, rejected; /* it awaits a decision; it has the lock; a refusal has gone up */
    lock_request *request;
} lock_record;

typedef struct {
    dalo_groups groups;
    int value;

    lock_record *records;
    bool pooling;

    lock_request *proposal; /* the request of the latest attempt; NULL until the groups are found */
    int group;              /* the group whose attempt is under way, or -1 */
    int backoff;            /* the longest rest after a refusal, in time units */
    int commits;            /* the changes that it has made as a leader */
    bool resting;
} dalo_state;

/* Sends the variable's constraints and its first value. */
void dcop_news_start(dcop_agent *self, dalo_state *state);
void dcop_news_hear(dcop_agent *self, dalo_state *state, const dcop_message *message);
/* Takes a value, and spreads the news if it is another. */
void dcop_news_change_value(dcop_agent *self, dalo_state *state, int value);

/* A leader enters its own request here too, from -1. */
void dcop_dalo_request(dcop_agent *self, dalo_state *state, int from, const lock_request *request);
void dcop_dalo_answer(dcop_agent *self, dalo_state *state, dalo_attempt attempt, bool accepted);
void dcop_dalo_release(dcop_agent *self, dalo_state *state, dalo_attempt attempt, bool commit);
/* Answers the pooled requests, the largest gain first. */
void dcop_dalo_end_pooling(dcop_agent *self, dalo_state *state);

/* Makes the leader wait for up to so many time units before its next attempt. */
void dcop_dalo_rest(dcop_agent *self, dalo_state *state, int longest);
