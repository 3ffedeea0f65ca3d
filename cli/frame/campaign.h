/* What the commands that run jobs share. */
#pragma once

#include "campaign/runner.h"
#include "frame/command.h"

/* The flags override the scenario's limits. */
bool configure_campaign(const invocation *call, const dcop_scenario *scenario,
                        dcop_campaign *campaign, dcop_error *error);
/* From here on, Ctrl-C and SIGTERM set the campaign's `stop`, and do not end the program. */
void catch_interruptions(void);

typedef struct {
    const char *label; /* goes before the bar */
    bool visible;
    double started, last_drawn;
} progress_bar;

progress_bar start_progress_bar(const char *label);
void draw_progress_bar(void *context, const dcop_progress *progress);
void clear_progress_bar(const progress_bar *bar);
