/* Names the variables that a run has left behind, for its error message. */
#pragma once

#include "runtime/state.h"

/* An unfinished variable whose agent has failed counts as stopped early instead. One is unreached
 * if its node has missed messages, and heard none. */
typedef enum {
    DCOP_UNFINISHED,
    DCOP_STOPPED_EARLY,
    DCOP_WITHOUT_VALUE,
    DCOP_UNREACHED
} dcop_straggling;

typedef struct {
    int count;
    char names[480]; /* as "'a', 'b' and 7 more" */
} dcop_stragglers;

dcop_stragglers dcop_find_stragglers(const dcop_run *run, dcop_straggling how);
