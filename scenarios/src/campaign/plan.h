/* Every job of a scenario, each named by hashes of all that decides its result. */
#ifndef CAMPAIGN_PLAN_H
#define CAMPAIGN_PLAN_H

#include "campaign/describe.h"
#include "campaign/recipe.h"
#include "campaign/source.h"

/* Only a run follows its recipe. For the others, the recipe just picks the shard. */
typedef enum {
    DCOP_RUN,
    DCOP_FIND_OPTIMUM,
    DCOP_CHECK_FILE, /* gives the reader's notes or its error, as texts that end in NUL */
    DCOP_DESCRIBE    /* gives the rows that describe the instance */
} dcop_job_purpose;

typedef struct {
    const dcop_source *source;
    const dcop_recipe *recipe;
    uint64_t seed;
    size_t place, solve_place; /* in the plan, before it was grouped by solve */
    dcop_job_purpose purpose;
} dcop_job;

typedef DCOP_VECTOR(dcop_job) dcop_jobs;

typedef struct {
    DCOP_VECTOR(dcop_source *) sources;
    DCOP_VECTOR(dcop_recipe *) recipes;
    dcop_jobs jobs;       /* distinct; those that share a solve are adjacent */
    dcop_jobs searches;   /* one for each problem, in case the jobs leave its optimum unproved */
    uint64_t scenario_id; /* of the scenario's text */
    dcop_arena arena;
} dcop_plan;

/* Seeds vary slowest, so that any part of a campaign is a fair sample of it. Free the plan even if
 * this fails. */
bool dcop_plan_make(const dcop_scenario *scenario, dcop_surroundings around, dcop_plan *plan,
                    dcop_error *error);
void dcop_plan_free(dcop_plan *plan);

uint64_t dcop_job_instance(const dcop_job *job);
uint64_t dcop_job_solve(const dcop_job *job);
uint64_t dcop_job_timing(const dcop_job *job);

#endif
