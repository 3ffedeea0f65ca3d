/* Replay is one more algorithm: each step waits for its messages, lasts its time, and sends. */
#ifndef DCOP_TRACES_REPLAY_H
#define DCOP_TRACES_REPLAY_H

#include "traces/trace.h"

/* The run that replays a trace, for dcop_run_on or dcop_run_open. The trace must outlive the run
 * and its outcome. */
dcop_run_spec dcop_replay_spec(const dcop_trace *trace);

/* Replays on the method's network, with its settings, seed and limits. Adds the settings that were
 * used to `resolved`. Free the outcome even if this fails. */
bool dcop_replay(const dcop_trace *trace, const dcop_method *method, dcop_settings *resolved,
                 dcop_outcome *outcome, dcop_error *error);

/* Whether a replay of the method gives what a live run would, on any network. */
bool dcop_replay_is_exact(const dcop_method *method);

#endif
