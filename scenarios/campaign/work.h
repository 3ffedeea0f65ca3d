/* What one job does, in its own process. */
#ifndef CAMPAIGN_WORK_H
#define CAMPAIGN_WORK_H

#include "campaign/plan.h"

#include <stdio.h>

/* A solve that the store already has. */
typedef struct {
    const char *status;
    const void *zlib; /* its trace */
    size_t zlib_size, trace_size;
} dcop_stored_solve;

/* Writes the rows of each stage, its status included, as soon as it ends. `stored` may be NULL.
 * Gives the fault that the job ended with. */
dcop_fault dcop_work(const dcop_job *job, const dcop_stored_solve *stored, double memory_limit,
                     FILE *out);

const char *dcop_fault_status(dcop_fault fault);

#endif
