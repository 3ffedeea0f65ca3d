/* Every job of a scenario, each named by hashes of all that decides its result. */
#ifndef CAMPAIGN_PLAN_H
#define CAMPAIGN_PLAN_H

#include "campaign/describe.h"
#include "campaign/recipe.h"
#include "campaign/source.h"

typedef struct {
    const dcop_source *source;
    const dcop_recipe *recipe;
    uint64_t seed;
    size_t place, solve_place; /* in the plan, before it was grouped by solve */
} dcop_job;

typedef struct {
    DCOP_VECTOR(dcop_source *) sources;
    DCOP_VECTOR(dcop_recipe *) recipes;
    DCOP_VECTOR(dcop_job) jobs; /* distinct; those that share a solve are adjacent */
    dcop_arena arena;
} dcop_plan;

/* Seeds vary slowest, so that any part of a campaign is a fair sample of it. Free the plan even if
 * this fails. */
bool dcop_plan_make(const dcop_scenario *scenario, dcop_plugin_files plugins, dcop_plan *plan,
                    dcop_error *error);
void dcop_plan_free(dcop_plan *plan);

uint64_t dcop_job_instance(const dcop_job *job);
uint64_t dcop_job_solve(const dcop_job *job);
uint64_t dcop_job_timing(const dcop_job *job);

#endif
