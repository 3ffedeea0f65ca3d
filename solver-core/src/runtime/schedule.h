/* Each node's processor: takes steps from its inbox, and lets them last their time. */
#pragma once

#include "network/network.h"

/* Its context is the dcop_run. */
dcop_listener dcop_run_listen;

/* The network's `show_time`, for a run that has a gauge. */
void dcop_run_show_time(void *context, dcop_time now);
