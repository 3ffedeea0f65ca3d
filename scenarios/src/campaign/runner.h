/* Runs a list's missing jobs, each in its own process. */
#pragma once

#include "campaign/child.h"
#include "store/store.h"

#include <signal.h>

typedef struct {
    size_t total; /* the jobs of this shard, stored or not */
    size_t to_run, ran;
    size_t outdated; /* the jobs to run that replace an outdated row */
    size_t failed;   /* the shard's jobs that have failed, now or earlier */
} dcop_progress;

typedef struct {
    int workers;
    int shard, shard_count; /* from 0 */
    bool retry_failed, memory_limit_is_given;
    double memory_limit, time_limit; /* for each job */
    double memory_budget;            /* for all jobs at once */
    double optimum_effort;           /* as in a scenario */
    const volatile sig_atomic_t *stop;
    void (*show_progress)(void *context, const dcop_progress *progress); /* or NULL */
    void *context;
} dcop_campaign;

bool dcop_is_in_shard(const dcop_campaign *campaign, const dcop_job *job);

/* Leaves only the jobs that this shard still has to run. The store may be NULL. */
bool dcop_campaign_narrow(const dcop_campaign *campaign, dcop_store *store, dcop_job_list *list,
                          dcop_progress *progress, dcop_error *error);

/* A job that fails is a row. This fails only if the store or the system does. It leaves no process
 * behind. */
bool dcop_campaign_run(const dcop_campaign *campaign, dcop_store *store, const dcop_job_list *list,
                       dcop_progress *progress, dcop_error *error);

typedef bool dcop_reading_listener(void *context, const dcop_job *job, const dcop_child_end *end,
                                   dcop_error *error);

/* Runs jobs that only read a problem, under the same limits, and hands over each one's output as it
 * ends. The store may be NULL. */
bool dcop_campaign_read(const dcop_campaign *campaign, dcop_store *store, const dcop_jobs *readings,
                        dcop_reading_listener *listener, void *context, dcop_error *error);

/* Searches for the optimum of each problem that the runs have left unproved, as further jobs. It
 * gives their progress, and how many of them ended without a proof. */
bool dcop_campaign_find_optima(const dcop_campaign *campaign, dcop_store *store,
                               const dcop_job_list *list, dcop_progress *progress, size_t *unproved,
                               dcop_error *error);
