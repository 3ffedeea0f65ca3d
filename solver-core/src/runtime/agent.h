/* What a replay needs beyond dcop/agent.h, since a trace has times and no operations. */
#pragma once

#include "dcop/agent.h"

/* Makes the current step last longer. */
void dcop_step_spend(dcop_agent *self, dcop_time time);
/* Puts the last message into one transmission with the message before it. */
void dcop_step_share_transmission(dcop_agent *self);
