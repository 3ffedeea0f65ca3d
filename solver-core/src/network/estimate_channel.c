#include "network/estimate_channel.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool senses(const dcop_channel *channel, const dcop_hop *a, const dcop_hop *b) {
    double dx = a->middle.x - b->middle.x, dy = a->middle.y - b->middle.y;
    return dx * dx + dy * dy <= channel->sense_range_m * channel->sense_range_m;
}

/* A job moves at the pace of its most crowded hop. */
static void set_speed(dcop_job *job) {
    double load = 1;
    for (int h = 0; h < job->hop_count; h++) {
        load = DCOP_MAX(load, job->hops[h].load);
    }
    job->speed = job->demand / load;
}

/* Adds (sign 1) or takes away (-1) the load between one of the channel's jobs and all of them. */
static void share(dcop_channel *channel, dcop_job *job, double sign) {
    for (size_t j = 0; j < channel->jobs.count; j++) {
        dcop_job *other = &channel->jobs.items[j];
        for (dcop_hop *mine = job->hops; mine < job->hops + job->hop_count; mine++) {
            for (dcop_hop *its = other->hops; its < other->hops + other->hop_count; its++) {
                if (senses(channel, mine, its)) {
                    its->load += sign * job->demand;
                    mine->load += other == job ? 0 : sign * other->demand;
                }
            }
        }
        set_speed(other);
    }
    set_speed(job);
}

bool dcop_channel_add(dcop_channel *channel, dcop_job job) {
    if (!DCOP_PUSH(&channel->jobs, job)) {
        free(job.hops);
        return false;
    }
    share(channel, &channel->jobs.items[channel->jobs.count - 1], 1);
    return true;
}

void dcop_channel_remove(dcop_channel *channel, size_t job) {
    dcop_job *gone = &channel->jobs.items[job];
    share(channel, gone, -1);
    free(gone->hops);
    memmove(gone, gone + 1, (--channel->jobs.count - job) * sizeof *gone);
}

double dcop_channel_next(const dcop_channel *channel, size_t *job) {
    double soonest = INFINITY;
    for (size_t j = 0; j < channel->jobs.count; j++) {
        double left = channel->jobs.items[j].work / channel->jobs.items[j].speed;
        if (left < soonest) {
            soonest = left;
            *job = j;
        }
    }
    return soonest;
}

void dcop_channel_advance(dcop_channel *channel, double ns) {
    for (size_t j = 0; j < channel->jobs.count; j++) {
        dcop_job *job = &channel->jobs.items[j];
        job->work = DCOP_MAX(job->work - ns * job->speed, 0);
    }
}

void dcop_channel_free(dcop_channel *channel) {
    for (size_t j = 0; j < channel->jobs.count; j++) {
        free(channel->jobs.items[j].hops);
    }
    free(channel->jobs.items);
}
