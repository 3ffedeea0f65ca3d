/* What a run tells of its network: the stall, the figures, and the warnings. */
#pragma once

#include "runtime/state.h"

/* As dcop_network's `hear_silence`. */
void dcop_run_hear_silence(void *context, dcop_time length, dcop_wait cause);
/* After the run: fills in the result's part. False when memory runs out. */
bool dcop_run_report_network(dcop_run *run);
