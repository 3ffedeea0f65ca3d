/* The parts of an answer that solve, replay and tree share. */
#ifndef CLI_FRAME_TIMING_H
#define CLI_FRAME_TIMING_H

#include "frame/answer.h"
#include "traces/trace.h"

/* Fills in the three names, the settings, the seed and the limits. */
bool choose_method(const invocation *call, dcop_method *method, dcop_error *error);

/* Whether a flag needs the run's timeline. */
bool wants_timeline(const invocation *call);

typedef struct {
    const dcop_trace *trace; /* for its names and layout */
    const dcop_outcome *outcome;
    const dcop_network_kind *network;
    const dcop_settings *settings; /* resolved */
    bool finished;
} timed_run;

/* Adds the runtime and the traffic, and what --details asks for; writes what --perfetto does. */
bool put_timing(const invocation *call, json_t *answer, const timed_run *run, dcop_error *error);

void put_metrics(json_t *answer, const dcop_outcome *outcome);
void put_tree(json_t *answer, const dcop_planner *planner, const dcop_tree *tree);

#endif
