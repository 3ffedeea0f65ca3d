/* A campaign's progress bar, on standard error if that is a terminal. */
#include "base/machine.h"
#include "base/units.h"
#include "frame/campaign.h"

#include <unistd.h>

enum { BAR_WIDTH = 24 };

progress_bar start_progress_bar(const char *label) {
    return (progress_bar){
        .label = label, .visible = isatty(STDERR_FILENO), .started = dcop_wall_seconds()};
}

void draw_progress_bar(void *context, const dcop_progress *progress) {
    progress_bar *bar = context;
    double now = dcop_wall_seconds();
    if (!bar->visible || now - bar->last_drawn < 0.1) {
        return;
    }
    bar->last_drawn = now;
    int filled = (int)(BAR_WIDTH * progress->ran / progress->to_run);
    fprintf(stderr, "\r%s[%.*s%*s] %zu/%zu", bar->label, filled, "########################",
            BAR_WIDTH - filled, "", progress->ran, progress->to_run);
    if (progress->failed) {
        fprintf(stderr, ", %zu failed", progress->failed);
    }
    if (progress->ran) {
        double left = (now - bar->started) * (double)(progress->to_run - progress->ran) /
                      (double)progress->ran;
        fprintf(stderr, ", about %s left", dcop_duration_label(left).text);
    }
    fputs("\033[K", stderr);
}

void clear_progress_bar(const progress_bar *bar) {
    fputs(bar->visible ? "\r\033[K" : "", stderr);
}
