#include "campaign/plan.h"

#include "base/map.h"
#include "base/names.h"
#include "base/random.h"

#include <stdlib.h>
#include <string.h>

uint64_t dcop_job_instance(const dcop_job *job) {
    return dcop_hash(job->source->hash, job->seed);
}

uint64_t dcop_job_solve(const dcop_job *job) {
    return dcop_hash(dcop_job_instance(job), job->recipe->solve_hash);
}

uint64_t dcop_job_timing(const dcop_job *job) {
    return dcop_hash(dcop_job_solve(job), job->recipe->hash);
}

static bool add_sources(dcop_plan *plan, const dcop_scenario *scenario, const dcop_entry *general,
                        dcop_error *error) {
    bool ok = true;
    for (size_t i = 0; ok && i < scenario->instances.count; i++) {
        dcop_source *source = DCOP_NEW(&plan->arena, dcop_source, 1);
        ok = source && DCOP_PUSH(&plan->sources, source)
                 ? dcop_source_make(source, scenario, &scenario->instances.items[i], general,
                                    &plan->arena, error)
                 : dcop_fail_memory(error);
    }
    return ok;
}

/* Adds every combination of an algorithm, a tree and a network, with the network changing
 * fastest. */
static bool add_recipes(dcop_plan *plan, const dcop_scenario *scenario, const dcop_entry *general,
                        dcop_surroundings *around, dcop_error *error) {
    size_t networks = scenario->networks.count;
    size_t trees = scenario->trees.count;
    bool ok = true;
    for (size_t i = 0; ok && i < scenario->algorithms.count * trees * networks; i++) {
        const dcop_entry *parts[] = {general, &scenario->algorithms.items[i / networks / trees],
                                     &scenario->trees.items[i / networks % trees],
                                     &scenario->networks.items[i % networks]};
        dcop_recipe *recipe = DCOP_NEW(&plan->arena, dcop_recipe, 1);
        ok = recipe && DCOP_PUSH(&plan->recipes, recipe)
                 ? dcop_recipe_make(recipe, parts, around, &plan->arena, error)
                 : dcop_fail_memory(error);
    }
    return ok;
}

/* Adds a job unless an equal one is there. `places` maps the key of each solve and each timing to
 * the place of its first job, plus one. */
static bool add_job(dcop_plan *plan, dcop_map *places, dcop_job job) {
    size_t *fields[] = {&job.solve_place, &job.place};
    uint64_t keys[] = {dcop_job_solve(&job) >> 1, dcop_job_timing(&job) >> 1};
    for (size_t i = 0; i < DCOP_COUNT(keys); i++) {
        int64_t *place = dcop_map_entry(places, keys[i]);
        if (!place) {
            return false;
        }
        *place = *place ? *place : (int64_t)plan->jobs.count + 1;
        *fields[i] = (size_t)*place - 1;
    }
    return job.place < plan->jobs.count || DCOP_PUSH(&plan->jobs, job);
}

static int by_solve(const void *a, const void *b) {
    const dcop_job *left = a;
    const dcop_job *right = b;
    if (left->solve_place != right->solve_place) {
        return left->solve_place < right->solve_place ? -1 : 1;
    }
    return (left->place > right->place) - (left->place < right->place);
}

/* An instance has one label, so it can be in only one pool. */
static bool check_pools(const dcop_plan *plan, const dcop_scenario *scenario, dcop_error *error) {
    dcop_names seen = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < plan->sources.count; i++) {
        dcop_labels label = plan->sources.items[i]->label;
        int earlier = dcop_names_find(&seen, label.plain);
        const char *other = earlier < 0 ? label.shown : plan->sources.items[earlier]->label.shown;
        const dcop_entry *entries = scenario->instances.items;
        size_t count = scenario->instances.count;
        if (strcmp(other, label.shown) != 0 &&
            (entries[i % count].pool || entries[earlier % count].pool)) {
            ok = dcop_fail_at(error, scenario->path, 0, "'%s' is in both '%s' and '%s'",
                              label.plain, other, label.shown);
        } else {
            ok = dcop_names_put(&seen, label.plain, (int)i) || dcop_fail_memory(error);
        }
    }
    dcop_names_free(&seen);
    return ok;
}

static uint64_t lot_of(uint64_t seed) {
    return dcop_hash_text(seed, "sample");
}

static int by_size(const void *a, const void *b) {
    const uint64_t *left = a;
    const uint64_t *right = b;
    return (*left > *right) - (*left < *right);
}

/* The sample is the seeds with the lowest lots, so a larger one keeps those of a smaller. */
static uint64_t highest_sampled_lot(const dcop_scenario *scenario, dcop_arena *arena) {
    size_t count = scenario->seeds.count;
    uint64_t *lots = scenario->sample_size > 0 ? DCOP_NEW(arena, uint64_t, count) : NULL;
    if (!lots) {
        return 0;
    }
    for (size_t i = 0; i < count; i++) {
        lots[i] = lot_of(scenario->seeds.items[i]);
    }
    qsort(lots, count, sizeof *lots, by_size);
    return lots[DCOP_MIN(scenario->sample_size, count) - 1];
}

static bool add_jobs(dcop_plan *plan, const dcop_scenario *scenario) {
    size_t recipes = scenario->algorithms.count * scenario->trees.count * scenario->networks.count;
    dcop_map places = {0};
    uint64_t highest_lot = highest_sampled_lot(scenario, &plan->arena);
    bool ok = !plan->arena.failed;
    for (size_t s = 0; s < scenario->seeds.count; s++) {
        bool is_sampled = lot_of(scenario->seeds.items[s]) <= highest_lot;
        for (size_t i = 0; i < plan->sources.count; i++) {
            /* Each set of general settings has its own sources and its own recipes. */
            size_t first_recipe = i / scenario->instances.count * recipes;
            const dcop_entry *instance = &scenario->instances.items[i % scenario->instances.count];
            dcop_job job = {.source = plan->sources.items[i],
                            .seed = scenario->seeds.items[s] + instance->seed_offset};
            for (size_t r = first_recipe; ok && r < first_recipe + recipes; r++) {
                job.recipe = plan->recipes.items[r];
                ok = (job.recipe->only_for_sample && !is_sampled) || add_job(plan, &places, job);
            }
        }
    }
    dcop_map_free(&places);
    if (ok && plan->jobs.count > 0) {
        qsort(plan->jobs.items, plan->jobs.count, sizeof(dcop_job), by_solve);
    }
    return ok;
}

/* A search goes with the first job that seeks an answer to its problem. Every seed of a file has
 * the same problem. */
static bool add_searches(dcop_plan *plan) {
    dcop_map seen = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < plan->jobs.count; i++) {
        const dcop_job *job = &plan->jobs.items[i];
        uint64_t key = (job->source->family ? dcop_job_instance(job) : job->source->hash) >> 1;
        if (job->recipe->procedure.algorithm &&
            !dcop_setting_on(&job->recipe->settings, "dry-run") && !dcop_map_find(&seen, key)) {
            dcop_job search = *job;
            search.purpose = DCOP_FIND_OPTIMUM;
            ok = dcop_map_entry(&seen, key) && DCOP_PUSH(&plan->searches, search);
        }
    }
    dcop_map_free(&seen);
    return ok;
}

bool dcop_plan_make(const dcop_scenario *scenario, dcop_surroundings around, dcop_plan *plan,
                    dcop_error *error) {
    *plan = (dcop_plan){.scenario_id = scenario->text_id};
    double count = (double)scenario->seeds.count * (double)scenario->settings.count *
                   (double)scenario->instances.count * (double)scenario->algorithms.count *
                   (double)scenario->trees.count * (double)scenario->networks.count;
    bool ok = count <= DCOP_MOST_JOBS ||
              dcop_fail_at(error, scenario->path, 0,
                           "the scenario has %.0f runs, and the most is ten million", count);
    for (size_t i = 0; ok && i < scenario->settings.count; i++) {
        ok = add_sources(plan, scenario, &scenario->settings.items[i], error) &&
             add_recipes(plan, scenario, &scenario->settings.items[i], &around, error);
    }
    return ok && check_pools(plan, scenario, error) &&
           ((!plan->arena.failed && add_jobs(plan, scenario) && add_searches(plan)) ||
            dcop_fail_memory(error));
}

void dcop_plan_free(dcop_plan *plan) {
    for (size_t i = 0; i < plan->sources.count; i++) {
        dcop_settings_free(&plan->sources.items[i]->settings);
    }
    for (size_t i = 0; i < plan->recipes.count; i++) {
        dcop_settings_free(&plan->recipes.items[i]->settings);
    }
    free(plan->sources.items);
    free(plan->recipes.items);
    free(plan->jobs.items);
    free(plan->searches.items);
    dcop_arena_free(&plan->arena);
}
