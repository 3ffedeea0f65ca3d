/* A job in a child process, under its limits. The child dies with its parent. */
#pragma once

#include "campaign/work.h"

#include <sys/types.h>

typedef struct {
    pid_t pid;  /* 0 when none is running */
    int output; /* a file in memory, which gets the job's rows */
    double memory_limit, time_limit;
    double started;
} dcop_child;

typedef struct {
    dcop_fault fault;
    char cause[sizeof(dcop_error)]; /* for a process that died before its rows could say why */
    double seconds;
    char *rows; /* the caller frees them */
    size_t size;
} dcop_child_end;

/* Set the limits first. The child closes `private_file`, unless that is -1. */
bool dcop_child_start(dcop_child *child, const dcop_task *task, int private_file,
                      dcop_error *error);
/* Gives whether it has ended, and then fills `end`. Where its rows cannot be read, they are NULL.
 */
bool dcop_child_ended(dcop_child *child, dcop_child_end *end);
void dcop_child_kill(dcop_child *child);

/* In a job's process, this hands the cause to the parent and ends the process. In any other it
 * returns. A signal handler may call it. */
void dcop_child_die_of(const char *cause);
