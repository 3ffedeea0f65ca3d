/* Every job of a scenario, each named by hashes of all that decides its result. */
#pragma once

#include "campaign/describe.h"
#include "campaign/keyed_method.h"
#include "campaign/source.h"

/* Only a run follows its method. For the other purposes, the method just picks the shard. */
typedef enum {
    DCOP_RUN,
    DCOP_FIND_OPTIMUM,
    DCOP_CHECK_FILE, /* gives the reader's notes or its error, as texts that end in NUL */
    DCOP_DESCRIBE    /* gives the rows that describe the instance */
} dcop_job_purpose;

typedef struct {
    const dcop_source *source;
    const dcop_keyed_method *keyed;
    uint64_t seed;
    size_t place, solve_place; /* where this job, and its solve's first job, stood before sorting */
    dcop_job_purpose purpose;
} dcop_job;

typedef DCOP_VECTOR(dcop_job) dcop_jobs;

typedef struct {
    DCOP_VECTOR(dcop_source *) sources;
    DCOP_VECTOR(dcop_keyed_method *) methods;
    dcop_jobs jobs;       /* distinct; those that share a solve are adjacent */
    dcop_jobs searches;   /* one for each problem, in case the jobs leave its optimum unproved */
    uint64_t scenario_id; /* of the scenario's text */
    dcop_arena arena;
} dcop_job_list;

/* Seeds vary slowest, so that any stretch of a campaign is a fair sample of it. Free the list even
 * if this fails. */
bool dcop_job_list_make(const dcop_scenario *scenario, dcop_surroundings around,
                        dcop_job_list *list, dcop_error *error);
void dcop_job_list_free(dcop_job_list *list);

uint64_t dcop_job_instance(const dcop_job *job);
uint64_t dcop_job_solve(const dcop_job *job);
uint64_t dcop_job_timing(const dcop_job *job);
