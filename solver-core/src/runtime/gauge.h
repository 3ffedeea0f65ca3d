/* What lies behind dcop/gauge.h. */
#pragma once

#include "dcop/gauge.h"
#include "dcop/layout.h"

#include <stdatomic.h>

struct dcop_gauge {
    _Atomic double started; /* the present run's start in dcop_wall_seconds; 0 before the first */
    _Atomic dcop_time now;
    _Atomic int64_t delivered;
    _Atomic double share_done; /* 0 where that is not known */
    dcop_gauge_tick tick;      /* or NULL */
    double next_tick;          /* in dcop_wall_seconds */
};

void dcop_gauge_set(dcop_gauge *gauge, dcop_time now, int64_t delivered, double share_done);
