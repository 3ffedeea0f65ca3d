/* Each job first gets an equal share of the memory. One that needs more is run again with the whole
 * limit, once that is free, so that no result depends on the number of workers. */
#include "campaign/runner.h"

#include "campaign/ledger.h"
#include "campaign/toulbar2.h"
#include "store/open.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

/* A worker takes the jobs of one solve, one after the other. */
typedef struct {
    size_t next, end;    /* its jobs that are still to run, as places in the list */
    bool solve_is_fresh; /* its solve was made, or has failed, in this campaign */
    bool solving, wants_whole_limit;
    dcop_child child;
} worker;

typedef struct {
    const dcop_campaign *campaign;
    dcop_store *store;
    const dcop_jobs *jobs;
    uint64_t scenario_id;
    dcop_search_means means;
    dcop_progress *progress;
    dcop_error *error;
    dcop_reading_listener *listener; /* for jobs that only read */
    void *context;
    worker *workers;
    size_t unclaimed;       /* the first job that no worker has */
    double share, reserved; /* bytes: each job's first limit, and the limits of all running jobs */
} runner;

bool dcop_is_in_shard(const dcop_campaign *campaign, const dcop_job *job) {
    return dcop_job_solve(job) % (uint64_t)campaign->shard_count == (uint64_t)campaign->shard;
}

bool dcop_campaign_narrow(const dcop_campaign *campaign, dcop_store *store, dcop_job_list *list,
                          dcop_progress *progress, dcop_error *error) {
    *progress = (dcop_progress){0};
    bool ok = !store || dcop_store_script(store, "BEGIN", error);
    for (size_t i = 0; ok && i < list->jobs.count; i++) {
        dcop_job job = list->jobs.items[i];
        dcop_job_state state = DCOP_MISSING;
        if (!dcop_is_in_shard(campaign, &job)) {
            continue;
        }
        ok = !store || dcop_ledger_state(store, &job, &state, error);
        progress->total++;
        if (state == DCOP_MISSING || (state == DCOP_FAILED && campaign->retry_failed)) {
            list->jobs.items[progress->to_run++] = job;
        } else {
            progress->failed += state == DCOP_FAILED;
        }
    }
    list->jobs.count = progress->to_run;
    return ok && (!store || (dcop_ledger_count_outdated(store, list, &progress->outdated, error) &&
                             dcop_store_script(store, "COMMIT", error)));
}

static bool commit(runner *run, worker *self, const dcop_child_end *end) {
    assert(self->next < self->end);
    const dcop_job *job = &run->jobs->items[self->next++];
    self->wants_whole_limit = false;
    if (run->listener) {
        run->progress->ran++;
        return run->listener(run->context, job, end, run->error);
    }
    if (job->purpose == DCOP_FIND_OPTIMUM) {
        run->progress->ran++;
        run->progress->failed += end->fault != DCOP_NO_FAULT;
        return dcop_ledger_commit_search(run->store, job, end, run->means, run->error);
    }

    dcop_job_state state;
    self->solve_is_fresh |= self->solving;
    const dcop_campaign *campaign = run->campaign;
    dcop_limits limits = {campaign->memory_limit, campaign->time_limit,
                          campaign->memory_limit_is_given};
    bool ok = dcop_ledger_commit(run->store, job, self->solving, end, &limits, run->scenario_id,
                                 run->error) &&
              dcop_ledger_state(run->store, job, &state, run->error);
    if (ok) {
        run->progress->ran++;
        run->progress->failed += state == DCOP_FAILED;
    }
    return ok;
}

static bool start(runner *run, worker *self, double memory) {
    dcop_task task = {&run->jobs->items[self->next], .means = run->means};
    dcop_arena arena = {0};
    bool retries = run->campaign->retry_failed && !self->solve_is_fresh;
    bool ok = task.job->purpose != DCOP_RUN ||
              dcop_ledger_solve(run->store, task.job, retries, &task.stored, &arena, run->error);
    self->solving = !task.stored.status;
    if (ok && task.stored.has_failed) {
        ok = commit(run, self, &(dcop_child_end){0}); /* it ends as its solve did */
    } else if (ok) {
        self->child = (dcop_child){.memory_limit = memory, .time_limit = run->campaign->time_limit};
        ok = dcop_child_start(&self->child, &task, run->store ? run->store->lock : -1, run->error);
        run->reserved += memory;
    }
    dcop_arena_free(&arena);
    return ok;
}

static void claim_solve(runner *run, worker *self) {
    const dcop_job *jobs = run->jobs->items;
    *self = (worker){.next = run->unclaimed};
    while (run->unclaimed < run->jobs->count &&
           jobs[run->unclaimed].solve_place == jobs[self->next].solve_place) {
        run->unclaimed++;
    }
    self->end = run->unclaimed;
}

/* Starts what fits. Jobs that want the whole limit go first, and hold the others back. */
static bool start_jobs(runner *run, bool whole_limit, bool *blocked) {
    double memory = whole_limit ? run->campaign->memory_limit : run->share;
    for (worker *self = run->workers; self < run->workers + run->campaign->workers; self++) {
        while (!self->child.pid && self->wants_whole_limit == whole_limit && !*blocked) {
            if (self->next == self->end) {
                claim_solve(run, self);
            }
            if (self->next == self->end) {
                break;
            }
            *blocked = run->reserved > 0 && run->reserved + memory > run->campaign->memory_budget;
            if (!*blocked && !start(run, self, memory)) {
                return false;
            }
        }
    }
    return true;
}

static bool collect_jobs(runner *run) {
    bool ok = true;
    for (worker *self = run->workers; ok && self < run->workers + run->campaign->workers; self++) {
        dcop_child_end end;
        if (!self->child.pid || !dcop_child_ended(&self->child, &end)) {
            continue;
        }
        run->reserved -= self->child.memory_limit;
        /* A program that is refused memory may also just crash. */
        bool starved = end.fault == DCOP_OUT_OF_MEMORY || end.fault == DCOP_SYSTEM_FAULT;
        if (starved && self->child.memory_limit < run->campaign->memory_limit) {
            self->wants_whole_limit = true;
        } else {
            ok = end.rows ? commit(run, self, &end) : dcop_fail_memory(run->error);
        }
        free(end.rows);
    }
    return ok;
}

static bool run_jobs(runner *run) {
    const dcop_campaign *campaign = run->campaign;
    run->share = fmin(campaign->memory_limit, floor(campaign->memory_budget / campaign->workers));
    run->workers = calloc((size_t)campaign->workers, sizeof *run->workers);
    if (!run->workers) {
        return dcop_fail_memory(run->error);
    }

    signal(SIGCHLD, SIG_DFL); /* if it were ignored, no job could be waited for */
    sigset_t endings;
    sigset_t before;
    sigemptyset(&endings);
    sigaddset(&endings, SIGCHLD);
    sigprocmask(SIG_BLOCK, &endings, &before);
    bool ok = true;
    while (ok && run->progress->ran < run->progress->to_run && !*campaign->stop) {
        bool blocked = false;
        ok = start_jobs(run, true, &blocked) && start_jobs(run, false, &blocked);
        if (ok && run->reserved > 0) {
            sigtimedwait(&endings, NULL, &(struct timespec){.tv_nsec = 200000000});
        }
        ok = ok && collect_jobs(run) &&
             (!run->store || dcop_store_settle(run->store, false, run->error));
        if (campaign->show_progress) {
            campaign->show_progress(campaign->context, run->progress);
        }
    }
    for (int i = 0; i < campaign->workers; i++) {
        dcop_child_kill(&run->workers[i].child);
    }
    sigprocmask(SIG_SETMASK, &before, NULL);
    free(run->workers);
    return ok;
}

bool dcop_campaign_run(const dcop_campaign *campaign, dcop_store *store, const dcop_job_list *list,
                       dcop_progress *progress, dcop_error *error) {
    return run_jobs(&(runner){campaign, store, &list->jobs, list->scenario_id, .progress = progress,
                              .error = error});
}

bool dcop_campaign_read(const dcop_campaign *campaign, dcop_store *store, const dcop_jobs *readings,
                        dcop_reading_listener *listener, void *context, dcop_error *error) {
    dcop_progress progress = {.total = readings->count, .to_run = readings->count};
    return readings->count == 0 ||
           run_jobs(&(runner){campaign, store, readings, .progress = &progress, .error = error,
                              .listener = listener, .context = context});
}

bool dcop_campaign_find_optima(const dcop_campaign *campaign, dcop_store *store,
                               const dcop_job_list *list, dcop_progress *progress, size_t *unproved,
                               dcop_error *error) {
    dcop_search_means means = {campaign->optimum_effort, campaign->memory_limit,
                               dcop_has_toulbar2()};
    dcop_jobs searches = {0};
    bool ok = true;
    for (size_t i = 0; ok && means.effort > 0 && i < list->searches.count; i++) {
        ok = !dcop_is_in_shard(campaign, &list->searches.items[i]) ||
             DCOP_PUSH(&searches, list->searches.items[i]) || dcop_fail_memory(error);
    }
    ok = ok && (searches.count == 0 || dcop_ledger_narrow_searches(store, &searches, means,
                                                                   campaign->retry_failed, error));
    *progress = (dcop_progress){.total = searches.count, .to_run = searches.count};
    *unproved = 0;
    ok = ok &&
         (searches.count == 0 || (run_jobs(&(runner){campaign, store, &searches, .means = means,
                                                     .progress = progress, .error = error}) &&
                                  dcop_ledger_count_unproved(store, &searches, unproved, error)));
    free(searches.items);
    return ok;
}
