#pragma once

#include "runtime/state.h"

/* Speeds up a run that is too large for the caches, and changes nothing else. */
void dcop_run_prefetch_if_large(dcop_run *run);
