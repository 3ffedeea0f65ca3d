/* Trace files, which FORMAT.md describes, and timelines for Perfetto. */
#pragma once

#include "base/output.h"
#include "runtime/trace.h"

enum { DCOP_TRACE_VERSION = 2 }; /* the newest; only a trace with heights needs it */

/* These fill a trace, which is to be freed even if they fail. */
bool dcop_trace_read(const char *path, dcop_trace *trace, dcop_error *error);
/* Cuts up `text`. The path is only for messages. */
bool dcop_trace_parse(const char *path, char *text, dcop_trace *trace, dcop_error *error);

dcop_writer dcop_trace_write; /* takes a dcop_trace */

/* Writes a dcop_experiment in the Trace Event format, which Perfetto opens: for each agent, a track
 * of its steps and one of its messages in flight, with an arrow from each sender to its receiver.
 */
dcop_writer dcop_write_perfetto;
