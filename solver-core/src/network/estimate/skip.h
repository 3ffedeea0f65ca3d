/* Skips the middle of long transfers. While the same messages stay under way, their rates are
 * measured. Then the listener's clock jumps, and each loses the bytes that it would have sent. */
#pragma once

#include "network/estimate/connection.h"

/* Start from {0}. */
typedef struct {
    int64_t seen;      /* the count of steady segments at the last call */
    int64_t next_look; /* the count at which to try a jump; 0 before a measurement */
                       /* The measurement's start, and the totals at that time. */
    dcop_time began, skipped_before, silent_before;
    dcop_counts counts_before, skipped_counts;
} dcop_skipper;

/* Call it after each packet that TCP receives. */
void dcop_skip_if_steady(dcop_skipper *skipper, dcop_connections *all);
