/* Finds the silences of a network: the times in which nothing of the run's own is on the air. A
 * network calls these on any one clock of its own, and its user hears of their lengths. */
#pragma once

#include "network/network.h"

/* The network fills in the first two fields, and zeros. */
typedef struct {
    const dcop_network *network;
    /* A gap up to this may be a wait for the channel, so it counts only if it has a cause. */
    dcop_time longest_pause;

    dcop_time began;      /* the end of the last use of the air */
    dcop_time told_until; /* the user has heard of the present silence up to this time */
    dcop_wait cause;      /* the present silence's cause, once that is known */
    dcop_time total;      /* the length of all silences that were not skipped */
} dcop_silence;

/* Names the cause of the present silence. Where a route is missing, the timers of the layers above
 * only follow from that. */
static inline void dcop_silence_blame(dcop_silence *self, dcop_wait cause) {
    self->cause = self->cause == DCOP_WAIT_FOR_ROUTE ? self->cause : cause;
}

static inline bool dcop_silence_counts(const dcop_silence *self, dcop_time now) {
    return now - self->began > (self->cause == DCOP_WAIT_UNKNOWN ? self->longest_pause : 0);
}

/* Tells the user of a stretch that was not simulated. Only lost segments can silence one. */
void dcop_silence_skip(dcop_silence *self, dcop_time length);
void dcop_silence_tell(dcop_silence *self, dcop_time now);

/* Call it before each event, so that the user hears of no stretch that has an event inside it. */
static inline void dcop_silence_catch_up(dcop_silence *self, dcop_time now) {
    if (dcop_silence_counts(self, now)) {
        dcop_silence_tell(self, now);
    }
    self->told_until = now;
}

/* The run uses the air until then. A packet that is handed to a link uses it for no time. */
static inline void dcop_silence_break(dcop_silence *self, dcop_time now, dcop_time until) {
    dcop_silence_catch_up(self, now);
    self->cause = DCOP_WAIT_UNKNOWN;
    self->began = until > self->began ? until : self->began;
}

/* As that, for a frame. If it ends a silence that has no other cause, it has stood in a queue. */
static inline void dcop_silence_hear_frame(dcop_silence *self, dcop_time start, dcop_time end) {
    if (self->cause == DCOP_WAIT_UNKNOWN && dcop_silence_counts(self, start)) {
        self->cause = DCOP_WAIT_IN_QUEUE;
    }
    dcop_silence_break(self, start, end);
}

/* For the end of a run, when the timer that would end the present silence has not yet fired. */
void dcop_silence_conclude(dcop_silence *self, dcop_time now, dcop_wait likely_cause);
