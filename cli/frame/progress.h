/* A campaign's progress bar, on standard error if that is a terminal. */
#ifndef CLI_FRAME_PROGRESS_H
#define CLI_FRAME_PROGRESS_H

#include "campaign/runner.h"

typedef struct {
    const char *label; /* goes before the bar */
    bool visible;
    double started, last_drawn;
} progress_bar;

progress_bar start_progress_bar(const char *label);
void draw_progress_bar(void *context, const dcop_progress *progress);
void clear_progress_bar(const progress_bar *bar);

#endif
