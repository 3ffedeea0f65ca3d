/* How far a run has come, for another thread to read while it goes on. */
#pragma once

#include "dcop/layout.h"

#include <stdatomic.h>

typedef struct dcop_gauge {
    _Atomic double started; /* the present run's start in dcop_wall_seconds; 0 before the first */
    _Atomic dcop_time now;
    _Atomic int64_t delivered;
    _Atomic double share_done; /* 0 where that is not known */
} dcop_gauge;
