/* The state of one variable in DALO: as a leader (dalo.c), and as a holder of locks (locks.c). */
#ifndef DCOP_ALGORITHMS_DALO_DALO_H
#define DCOP_ALGORITHMS_DALO_DALO_H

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

typedef struct {
    int leader, number;
} dalo_attempt;

typedef struct {
    dalo_attempt attempt;
    dalo_score gain;
    change_entry entries[]; /* the receiver's subtree */
} lock_request;

/* A request that has come by, and has not been committed or unlocked yet. */
typedef struct lock_record {
    struct lock_record *next;
    int parent;      /* -1 at the leader */
    int answers_due; /* from its children, and its own */
    bool pooled, held, rejected;
    lock_request *request;
} lock_record;

typedef struct {
    dalo_groups groups;
    int value;
    dcop_time time_unit;

    lock_record *records;
    bool pooling;

    lock_request *proposal; /* of the last attempt */
    int group;              /* of the attempt under way, or -1 */
    int backoff;            /* time units, at most */
    int commits;
    bool resting;
} dalo_state;

/* locks.c. A leader enters its own request here too, from -1. */
void dcop_dalo_request(dcop_agent *self, dalo_state *state, int from, const lock_request *request);
void dcop_dalo_answer(dcop_agent *self, dalo_state *state, dalo_attempt attempt, bool accepted);
void dcop_dalo_release(dcop_agent *self, dalo_state *state, dalo_attempt attempt, bool commit);
void dcop_dalo_end_pooling(dcop_agent *self, dalo_state *state);

/* dalo.c */
void dcop_dalo_change_value(dcop_agent *self, dalo_state *state, int value);
void dcop_dalo_conclude(dcop_agent *self, dalo_state *state, bool accepted);

#endif
