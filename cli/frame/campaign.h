/* What the commands that run jobs share. */
#ifndef CLI_FRAME_CAMPAIGN_H
#define CLI_FRAME_CAMPAIGN_H

#include "campaign/runner.h"
#include "frame/command.h"

/* The flags override the scenario's limits. */
bool configure_campaign(const invocation *call, const dcop_scenario *scenario,
                        dcop_campaign *campaign, dcop_error *error);
/* From here on, Ctrl-C and SIGTERM set the campaign's `stop`, and do not end the program. */
void catch_interruptions(void);

#endif
