/* A radio channel as a fluid. A job needs the same airtime on each hop of its route, and hops that
 * can sense each other share the time equally. Each change costs time linear in the busy hops. */
#ifndef DCOP_NETWORK_ESTIMATE_CHANNEL_H
#define DCOP_NETWORK_ESTIMATE_CHANNEL_H

#include "base/vector.h"
#include "dcop/layout.h"

typedef struct {
    dcop_point middle;
    double load; /* the sum of the demands on the hops that it senses, and on itself */
} dcop_hop;

typedef struct {
    int64_t owner;
    double work;   /* nanoseconds of airtime that each hop still needs */
    double demand; /* the share of the time that each hop would take if it could, up to 1 */
    double speed;
    int hop_count;
    dcop_hop *hops;
} dcop_job;

/* Start from {.sense_range_m = r}. */
typedef struct {
    double sense_range_m;
    DCOP_VECTOR(dcop_job) jobs;
} dcop_channel;

/* Takes over the job's hops, which come from malloc, even if memory runs out and it is false. */
bool dcop_channel_add(dcop_channel *channel, dcop_job job);
void dcop_channel_remove(dcop_channel *channel, size_t job);
/* The nanoseconds until a job ends, and which one. Infinite if there is none. */
double dcop_channel_next(const dcop_channel *channel, size_t *job);
void dcop_channel_advance(dcop_channel *channel, double ns);
void dcop_channel_free(dcop_channel *channel);

#endif
