/* Replay is one more algorithm: each step waits for its messages, lasts its time, and sends. */
#pragma once

#include "runtime/trace.h"

/* The run that replays a trace, for dcop_run_on or dcop_run_open. The trace must outlive the run
 * and its result. */
dcop_run_spec dcop_replay_spec(const dcop_trace *trace);
