/* A trace in which each node takes its steps in one fixed order. Several machines can replay such a
 * trace at once, and agree on the order of the messages between any two nodes. */
#pragma once

#include "runtime/trace.h"

/* Makes each node's processes one, unless none has several. The trace keeps its own order of steps
 * where it can. It must not own its timeline. */
bool dcop_trace_merge_processes(dcop_trace *trace, dcop_error *error);
/* A hash of all that a replay does. */
uint64_t dcop_trace_hash(const dcop_trace *trace);
