/* A thread draws the line, since a run can spend minutes in one step or one transfer. */
#include "frame/status_line.h"

#include "base/machine.h"

#include <signal.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

enum { QUIET_SECONDS = 2 };

static void draw(status_line *line, double opened) {
    char text[DCOP_GAUGE_TEXT_SIZE];
    dcop_gauge_text(&line->gauge, text);
    fprintf(stderr, "\r%.0f s: %s\033[K", dcop_wall_seconds() - opened, text);
    line->was_drawn = true;
}

static void *keep_drawing(void *context) {
    status_line *line = context;
    double opened = dcop_wall_seconds();
    struct timespec next;
    clock_gettime(CLOCK_REALTIME, &next);
    next.tv_sec += QUIET_SECONDS;

    pthread_mutex_lock(&line->lock);
    while (!line->is_over) {
        if (pthread_cond_timedwait(&line->ended, &line->lock, &next) != 0) {
            draw(line, opened);
            clock_gettime(CLOCK_REALTIME, &next);
            next.tv_sec++;
        }
    }
    pthread_mutex_unlock(&line->lock);
    return NULL;
}

dcop_gauge *open_status_line(status_line *line, bool is_wanted) {
    *line = (status_line){.lock = PTHREAD_MUTEX_INITIALIZER, .ended = PTHREAD_COND_INITIALIZER};
    if (is_wanted && isatty(STDERR_FILENO)) {
        /* Signals stay with the thread that runs the agents. */
        sigset_t all, before;
        sigfillset(&all);
        pthread_sigmask(SIG_SETMASK, &all, &before);
        line->is_running = pthread_create(&line->thread, NULL, keep_drawing, line) == 0;
        pthread_sigmask(SIG_SETMASK, &before, NULL);
    }
    return line->is_running ? &line->gauge : NULL;
}

void close_status_line(status_line *line) {
    if (line->is_running) {
        pthread_mutex_lock(&line->lock);
        line->is_over = true;
        pthread_cond_signal(&line->ended);
        pthread_mutex_unlock(&line->lock);
        pthread_join(line->thread, NULL);
        fputs(line->was_drawn ? "\r\033[K" : "", stderr);
    }
}
