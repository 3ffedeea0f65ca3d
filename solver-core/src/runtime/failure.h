/* Agents that stop in the middle of a run. Their nodes stay on the network, and still relay. */
#pragma once

#include "runtime/state.h"

/* Draws the agents that will stop. */
bool dcop_failures_choose(dcop_run *run, dcop_error *error);

/* Takes back a step that its agent did not live to end. `before` is its process at the start. */
void dcop_failure_undo_step(dcop_run *run, processor *own, const process *before, bool is_start);
/* Empties the inbox of an agent that has stopped, but for the starts, which give it values. */
void dcop_failure_discard_mail(dcop_run *run, processor *own);

/* Ends a local search that has no budget, and keeps trying in vain since the agents stopped. */
void dcop_failures_check_livelock(dcop_run *run);
/* Whether the stopped agents have left the run without an answer. The error then names them. */
bool dcop_failures_block(const dcop_run *run, dcop_error *error);
/* Adds them to the result. False when memory runs out. */
bool dcop_failures_report(dcop_run *run);
