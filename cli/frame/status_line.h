/* The progress of one long run, on standard error if that is a terminal. */
#pragma once

#include "runtime/gauge.h"

#include <pthread.h>
#include <stdbool.h>

typedef struct {
    dcop_gauge gauge;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t ended;
    bool is_running, is_over, was_drawn;
} status_line;

/* Gives the gauge for the run to fill, or NULL if nothing will be shown. */
dcop_gauge *open_status_line(status_line *line, bool is_wanted);
/* Also erases the line from the terminal. */
void close_status_line(status_line *line);
