#include "campaign/jobs.h"

#include "base/map.h"
#include "base/names.h"
#include "base/random.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

uint64_t dcop_job_instance(const dcop_job *job) {
    return dcop_hash(job->source->hash, job->seed);
}

uint64_t dcop_job_solve(const dcop_job *job) {
    return dcop_hash(dcop_job_instance(job), job->keyed->solve_hash);
}

uint64_t dcop_job_timing(const dcop_job *job) {
    return dcop_hash(dcop_job_solve(job), job->keyed->hash);
}

static bool add_sources(dcop_job_list *list, const dcop_scenario *scenario,
                        const dcop_scenario_entry *general, dcop_error *error) {
    bool ok = true;
    for (size_t i = 0; ok && i < scenario->instances.count; i++) {
        dcop_source *source = DCOP_NEW(&list->arena, dcop_source, 1);
        ok = source && DCOP_PUSH(&list->sources, source)
                 ? dcop_source_make(source, scenario, &scenario->instances.items[i], general,
                                    &list->arena, error)
                 : dcop_fail_memory(error);
    }
    return ok;
}

/* Adds every combination of an algorithm, a tree and a network, with the network changing
 * fastest. */
static bool add_methods(dcop_job_list *list, const dcop_scenario *scenario,
                        const dcop_scenario_entry *general, dcop_time duration,
                        dcop_surroundings *around, dcop_error *error) {
    size_t networks = scenario->networks.count;
    size_t trees = scenario->trees.count;
    bool ok = true;
    for (size_t i = 0; ok && i < scenario->algorithms.count * trees * networks; i++) {
        const dcop_scenario_entry *entries[] = {
            general, &scenario->algorithms.items[i / networks / trees],
            &scenario->trees.items[i / networks % trees], &scenario->networks.items[i % networks]};
        dcop_keyed_method *keyed = DCOP_NEW(&list->arena, dcop_keyed_method, 1);
        ok = keyed && DCOP_PUSH(&list->methods, keyed)
                 ? dcop_keyed_method_make(keyed, entries, duration, around, &list->arena, error)
                 : dcop_fail_memory(error);
    }
    return ok;
}

/* Each set of general settings has its own sources and its own methods. Defaults depend on how long
 * a problem changes, so only sources of one duration share their methods. */
static bool add_sources_and_methods(dcop_job_list *list, const dcop_scenario *scenario,
                                    const dcop_scenario_entry *general, dcop_surroundings *around,
                                    dcop_error *error) {
    size_t first = list->sources.count;
    dcop_map places = {0}; /* by duration: that of the first method, plus one */
    bool ok = add_sources(list, scenario, general, error);
    for (size_t i = first; ok && i < list->sources.count; i++) {
        dcop_source *source = list->sources.items[i];
        int64_t *place = dcop_map_entry(&places, (uint64_t)source->duration);
        ok = place || dcop_fail_memory(error);
        if (ok && !*place) {
            *place = (int64_t)list->methods.count + 1;
            ok = add_methods(list, scenario, general, source->duration, around, error);
        }
        source->first_method = ok ? (size_t)*place - 1 : 0;
    }
    dcop_map_free(&places);
    return ok;
}

/* Adds a job unless an equal one is there. `places` maps the key of each solve and each timing to
 * the place of its first job, plus one. */
static bool add_job(dcop_job_list *list, dcop_map *places, dcop_job job) {
    size_t *fields[] = {&job.solve_place, &job.place};
    uint64_t keys[] = {dcop_job_solve(&job) >> 1, dcop_job_timing(&job) >> 1};
    for (size_t i = 0; i < DCOP_COUNT(keys); i++) {
        int64_t *place = dcop_map_entry(places, keys[i]);
        if (!place) {
            return false;
        }
        *place = *place ? *place : (int64_t)list->jobs.count + 1;
        *fields[i] = (size_t)*place - 1;
    }
    return job.place < list->jobs.count || DCOP_PUSH(&list->jobs, job);
}

static int by_solve(const void *a, const void *b) {
    const dcop_job *left = a;
    const dcop_job *right = b;
    if (left->solve_place != right->solve_place) {
        return left->solve_place < right->solve_place ? -1 : 1;
    }
    return (left->place > right->place) - (left->place < right->place);
}

static bool is_named(const dcop_scenario *scenario, size_t source) {
    const dcop_scenario_entry *entry =
        &scenario->instances.items[source % scenario->instances.count];
    return entry->pool || entry->label;
}

/* An instance has one label, so it can be in only one pool. */
static bool check_pools(const dcop_job_list *list, const dcop_scenario *scenario,
                        dcop_error *error) {
    dcop_names seen = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < list->sources.count; i++) {
        dcop_labels label = list->sources.items[i]->label;
        int earlier = dcop_names_find(&seen, label.plain);
        const char *name = dcop_name_shown(label);
        const char *other =
            earlier < 0 ? name : dcop_name_shown(list->sources.items[earlier]->label);
        if (strcmp(other, name) != 0 && (is_named(scenario, i) || is_named(scenario, earlier))) {
            ok = dcop_fail_at(error, scenario->path, 0, "'%s' is in both '%s' and '%s'",
                              label.plain, other, name);
        } else {
            ok = dcop_names_put(&seen, label.plain, (int)i) || dcop_fail_memory(error);
        }
    }
    dcop_names_free(&seen);
    return ok;
}

/* Entries that come to the same settings are one part, which can have only one label. */
static bool check_labels(const dcop_job_list *list, const dcop_scenario *scenario,
                         dcop_label_kind kind, dcop_error *error) {
    dcop_names seen = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < list->methods.count; i++) {
        dcop_labels label = list->methods.items[i]->labels[kind];
        int earlier = label.plain ? dcop_names_find(&seen, label.plain) : (int)i;
        dcop_labels other = earlier < 0 ? label : list->methods.items[earlier]->labels[kind];
        if ((label.given || other.given) &&
            strcmp(dcop_name_shown(label), dcop_name_shown(other)) != 0) {
            ok =
                dcop_fail_at(error, scenario->path, 0, "'%s' and '%s' are both '%s'; leave one out",
                             dcop_name_shown(other), dcop_name_shown(label), label.plain);
        } else if (earlier < 0) {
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

static bool add_jobs(dcop_job_list *list, const dcop_scenario *scenario) {
    size_t methods = scenario->algorithms.count * scenario->trees.count * scenario->networks.count;
    dcop_map places = {0};
    uint64_t highest_lot = highest_sampled_lot(scenario, &list->arena);
    bool ok = !list->arena.failed;
    for (size_t s = 0; s < scenario->seeds.count; s++) {
        bool is_sampled = lot_of(scenario->seeds.items[s]) <= highest_lot;
        for (size_t i = 0; i < list->sources.count; i++) {
            size_t first_method = list->sources.items[i]->first_method;
            const dcop_scenario_entry *instance =
                &scenario->instances.items[i % scenario->instances.count];
            dcop_job job = {.source = list->sources.items[i],
                            .seed = scenario->seeds.items[s] + instance->seed_offset};
            for (size_t r = first_method; ok && r < first_method + methods; r++) {
                assert(r < list->methods.count);
                job.keyed = list->methods.items[r];
                ok = (job.keyed->only_for_sample && !is_sampled) || add_job(list, &places, job);
            }
        }
    }
    dcop_map_free(&places);
    if (ok && list->jobs.count > 0) {
        qsort(list->jobs.items, list->jobs.count, sizeof(dcop_job), by_solve);
    }
    return ok;
}

/* A search goes with the first job that seeks an answer to its problem. Every seed of a file has
 * the same problem. */
static bool add_searches(dcop_job_list *list) {
    dcop_map seen = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < list->jobs.count; i++) {
        const dcop_job *job = &list->jobs.items[i];
        uint64_t key = (job->source->family ? dcop_job_instance(job) : job->source->hash) >> 1;
        if (job->keyed->effective.algorithm && !dcop_setting_on(&job->keyed->settings, "dry-run") &&
            !dcop_map_find(&seen, key)) {
            dcop_job search = *job;
            search.purpose = DCOP_FIND_OPTIMUM;
            ok = dcop_map_entry(&seen, key) && DCOP_PUSH(&list->searches, search);
        }
    }
    dcop_map_free(&seen);
    return ok;
}

bool dcop_job_list_make(const dcop_scenario *scenario, dcop_surroundings around,
                        dcop_job_list *list, dcop_error *error) {
    *list = (dcop_job_list){.scenario_id = scenario->text_id};
    double count = (double)scenario->seeds.count * (double)scenario->settings.count *
                   (double)scenario->instances.count * (double)scenario->algorithms.count *
                   (double)scenario->trees.count * (double)scenario->networks.count;
    bool ok = count <= DCOP_MOST_JOBS ||
              dcop_fail_at(error, scenario->path, 0,
                           "the scenario has %.0f runs, and the most is ten million", count);
    for (size_t i = 0; ok && i < scenario->settings.count; i++) {
        ok = add_sources_and_methods(list, scenario, &scenario->settings.items[i], &around, error);
    }
    for (dcop_label_kind kind = 0; ok && kind < DCOP_LABEL_KINDS; kind++) {
        ok = check_labels(list, scenario, kind, error);
    }
    return ok && check_pools(list, scenario, error) &&
           ((!list->arena.failed && add_jobs(list, scenario) && add_searches(list)) ||
            dcop_fail_memory(error));
}

void dcop_job_list_free(dcop_job_list *list) {
    for (size_t i = 0; i < list->sources.count; i++) {
        dcop_settings_free(&list->sources.items[i]->settings);
    }
    for (size_t i = 0; i < list->methods.count; i++) {
        dcop_settings_free(&list->methods.items[i]->settings);
    }
    free(list->sources.items);
    free(list->methods.items);
    free(list->jobs.items);
    free(list->searches.items);
    dcop_arena_free(&list->arena);
}
