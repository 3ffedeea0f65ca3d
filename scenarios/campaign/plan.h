/* Every job of a scenario, each named by hashes of all that decides its result. */
#ifndef CAMPAIGN_PLAN_H
#define CAMPAIGN_PLAN_H

#include "campaign/describe.h"
#include "campaign/keys.h"
#include "campaign/scenario.h"

/* Where instances come from, short of the seed. */
typedef struct {
    const dcop_family *family; /* or NULL */
    const char *path;          /* absolute, of a file */
    dcop_settings settings;    /* resolved */
    uint64_t hash;
    uint64_t origin; /* without the files' content */
    const char *label, *json, *arguments;
} dcop_source;

/* What is done with an instance. */
typedef struct {
    dcop_method
        method; /* where replay is exact, it solves on `distance` and has a replay_network */
    const dcop_network_kind *network; /* that it is timed on, or its tree is planned for; or NULL */
    dcop_settings settings;           /* resolved */
    dcop_parts parts;                 /* all that its results depend on */
    uint64_t solve_hash, hash;
    bool from_plugin;
    const char *algorithm_label, *tree_label, *network_label, *run_label, *json, *arguments;
} dcop_recipe;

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

typedef struct {
    const dcop_algorithm *const *algorithms;
    const char *const *paths;
    size_t count;
} dcop_plugin_files;

/* Seeds vary slowest, so that any part of a campaign is a fair sample of it. Free the plan even if
 * this fails. */
bool dcop_plan_make(const dcop_scenario *scenario, dcop_plugin_files plugins, dcop_plan *plan,
                    dcop_error *error);
void dcop_plan_free(dcop_plan *plan);

uint64_t dcop_job_instance(const dcop_job *job);
uint64_t dcop_job_solve(const dcop_job *job);
uint64_t dcop_job_timing(const dcop_job *job);

/* These fill a zeroed source or recipe, whose settings are to be freed even if they fail. */
bool dcop_source_make(dcop_source *source, const dcop_scenario *scenario,
                      const dcop_entry *instance, const dcop_settings *general, dcop_arena *arena,
                      dcop_error *error);
/* `parts` is the general settings, an algorithm, a tree and a network. */
bool dcop_recipe_make(dcop_recipe *recipe, const dcop_entry *const parts[4],
                      dcop_plugin_files plugins, dcop_arena *arena, dcop_error *error);

/* Fails unless a source's files are still those that its hash names. */
bool dcop_source_check(const dcop_source *source, dcop_error *error);
/* Folds a file's bytes into a hash, and gives its absolute path. */
const char *dcop_hash_file(const char *path, uint64_t *hash, dcop_arena *arena, dcop_error *error);

#endif
