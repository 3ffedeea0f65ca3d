/* What one job does, in its own process. */
#pragma once

#include "campaign/jobs.h"
#include "campaign/optimum.h"

#include <stdio.h>

/* A solve that the store already has. One that its budget stopped has no trace, and is done again.
 */
typedef struct {
    const char *status; /* NULL if there is none */
    bool has_failed;
    const void *zlib; /* its trace, or NULL */
    size_t zlib_size, trace_size;
} dcop_stored_solve;

typedef struct {
    const dcop_job *job;
    dcop_stored_solve stored; /* for a run */
    dcop_search_means means;  /* for the search for an optimum */
} dcop_task;

/* Writes the rows of each stage, its status included, as soon as it ends. Gives the fault that the
 * job ended with. */
dcop_fault dcop_work(const dcop_task *task, double memory_limit, FILE *out);

const char *dcop_fault_status(dcop_fault fault);
