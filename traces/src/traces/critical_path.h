/* The chain of steps and messages that decides a run's runtime, and where its time went. */
#pragma once

#include "experiment/experiment.h"

/* One step, with the wait for what caused it. */
typedef struct {
    int step;           /* -1 for the wait from the last step until budget-ms */
    dcop_time on_air;   /* what its message would take alone on the network */
    dcop_time queueing; /* the rest of its latency; or a timer's delay; or a late start */
    dcop_time computing;
} dcop_leg;

typedef struct {
    DCOP_VECTOR(dcop_leg) legs; /* from the last step back to the start */
    dcop_leg total;             /* its three times add up to the runtime */
} dcop_critical_path;

/* The run that gives the runtime must have kept its timeline. The caller frees the legs' items,
 * even if this fails. */
bool dcop_find_critical_path(const dcop_experiment *run, dcop_critical_path *path,
                             dcop_error *error);
