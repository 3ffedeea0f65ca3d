/* The smoothed round trip of RFC 6298, for every transport here that repeats what is lost. */
#pragma once

#include "dcop/layout.h"

#include <stdbool.h>

#define DCOP_FIRST_TIMEOUT DCOP_SECOND
#define DCOP_LEAST_MARGIN (200 * DCOP_MILLISECOND) /* Linux's sysctl tcp_rto_min_us */

/* Start from {0}. */
typedef struct {
    bool measured;
    dcop_time mean, deviation, least;
    dcop_time margin;                       /* what the timeout adds to the mean */
    dcop_time widest_in_round, round_began; /* the largest margin since a round trip's start */
} dcop_round_trip;

/* Linux discounts a round trip that suddenly shortens, since that is no reason to wait longer. */
void dcop_round_trip_measure(dcop_round_trip *self, dcop_time now, dcop_time sample,
                             bool like_linux);
/* Linux's: the mean and a margin, which is never below the least one, and shrinks only once in each
 * round trip. */
dcop_time dcop_round_trip_timeout(const dcop_round_trip *self);
