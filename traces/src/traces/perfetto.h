#ifndef DCOP_TRACES_PERFETTO_H
#define DCOP_TRACES_PERFETTO_H

#include "base/output.h"
#include "experiment/experiment.h"

/* Writes a dcop_experiment in the Trace Event format, which Perfetto opens: for each agent, a track
 * of its steps and one of its messages in flight, with an arrow from each sender to its receiver.
 */
dcop_writer dcop_write_perfetto;

#endif
