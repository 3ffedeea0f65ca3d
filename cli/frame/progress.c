/* A campaign's progress bar, on standard error if that is a terminal. The Python package shows it
 * itself, from the file that DCOPNET_PROGRESS_FILE names. */
#include "base/machine.h"
#include "base/units.h"
#include "frame/campaign.h"

#include <stdlib.h>
#include <unistd.h>

enum { BAR_WIDTH = 24 };

progress_bar start_progress_bar(const char *label) {
    return (progress_bar){
        .label = label, .visible = isatty(STDERR_FILENO), .started = dcop_wall_seconds()};
}

static void write_bar(FILE *out, const progress_bar *bar, const dcop_progress *progress) {
    int filled = (int)(BAR_WIDTH * progress->ran / progress->to_run);
    fprintf(out, "%s[%.*s%*s] %zu/%zu", bar->label, filled, "########################",
            BAR_WIDTH - filled, "", progress->ran, progress->to_run);
    if (progress->failed) {
        fprintf(out, ", %zu failed", progress->failed);
    }
    if (progress->ran) {
        double left = (bar->last_drawn - bar->started) *
                      (double)(progress->to_run - progress->ran) / (double)progress->ran;
        fprintf(out, ", about %s left", dcop_duration_label(left).text);
    }
}

void draw_progress_bar(void *context, const dcop_progress *progress) {
    progress_bar *bar = context;
    const char *path = getenv("DCOPNET_PROGRESS_FILE");
    double now = dcop_wall_seconds();
    if (!(bar->visible || path) || now - bar->last_drawn < 0.1) {
        return;
    }
    bar->last_drawn = now;
    /* The file's first line is written over, so that its reader never finds it empty. */
    FILE *file = path ? fopen(path, "r+e") : NULL;
    if (file) {
        write_bar(file, bar, progress);
        fputc('\n', file);
        fclose(file);
    } else if (bar->visible) {
        fputc('\r', stderr);
        write_bar(stderr, bar, progress);
        fputs("\033[K", stderr);
    }
}

void clear_progress_bar(const progress_bar *bar) {
    fputs(bar->visible ? "\r\033[K" : "", stderr);
}
