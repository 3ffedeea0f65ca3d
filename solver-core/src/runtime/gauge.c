#include "runtime/gauge.h"

#include "base/machine.h"
#include "base/units.h"

#include <stdio.h>
#include <sys/mman.h>

#define LEAST_SHARE_TO_FORECAST 0.02
#define SECONDS_BETWEEN_TICKS 0.25

/* The memory is shared, so that a parent sees what a run in its child writes. */
dcop_gauge *dcop_gauge_new(dcop_gauge_tick tick, dcop_error *error) {
    dcop_gauge *gauge =
        mmap(NULL, sizeof *gauge, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (gauge == MAP_FAILED) {
        (void)dcop_fail_memory(error);
        return NULL;
    }
    gauge->tick = tick;
    return gauge;
}

void dcop_gauge_free(dcop_gauge *gauge) {
    if (gauge) {
        munmap(gauge, sizeof *gauge);
    }
}

void dcop_gauge_set(dcop_gauge *gauge, dcop_time now, int64_t delivered, double share_done) {
    atomic_store_explicit(&gauge->now, now, memory_order_relaxed);
    atomic_store_explicit(&gauge->delivered, delivered, memory_order_relaxed);
    atomic_store_explicit(&gauge->share_done, share_done, memory_order_relaxed);
    if (gauge->tick && dcop_wall_seconds() >= gauge->next_tick) {
        gauge->tick();
        gauge->next_tick = dcop_wall_seconds() + SECONDS_BETWEEN_TICKS;
    }
}

void dcop_gauge_text(const dcop_gauge *gauge, char *text) {
    double started = gauge->started, share = gauge->share_done;
    if (started == 0) {
        snprintf(text, DCOP_GAUGE_TEXT_SIZE, "planning");
        return;
    }
    int length = snprintf(text, DCOP_GAUGE_TEXT_SIZE, "simulated %.3f s, %lld messages delivered",
                          (double)gauge->now / DCOP_SECOND, (long long)gauge->delivered);
    if (share >= LEAST_SHARE_TO_FORECAST && share < 1) {
        double left = (dcop_wall_seconds() - started) * (1 - share) / share;
        snprintf(text + length, DCOP_GAUGE_TEXT_SIZE - length, ", about %s left",
                 dcop_duration_label(left).text);
    }
}
