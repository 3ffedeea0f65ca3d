/* A scenario file, checked, with every list of values multiplied out. docs/scenarios.md has the
 * format. */
#pragma once

#include "campaign/entry.h"

enum { DCOP_MOST_JOBS = 10000000 };

typedef struct {
    const char *path, *folder, *name, *yaml;
    dcop_axis instances, algorithms, trees, networks, settings; /* none is empty */
    DCOP_VECTOR(uint64_t) seeds;
    size_t sample_size; /* how many seeds ns-3 times too, where the network is its estimate */
    double memory_limit, time_limit; /* for each job; 0 if it names none */
    double optimum_effort; /* multiplies the budgets for finding an optimum; 0 for no search */
    uint64_t text_id;      /* the id of `yaml` as a file's content */
    dcop_arena arena;
} dcop_scenario;

/* `overrides` replace the file's values wherever their keys apply; commas make a list, and the keys
 * "seeds", "ns3-sample" and "optimum-effort" count too. Free the scenario even if this fails. */
bool dcop_scenario_read(const char *path, const dcop_settings *overrides,
                        const dcop_algorithm *const *plugins, dcop_scenario *scenario,
                        dcop_error *error);
void dcop_scenario_free(dcop_scenario *scenario);

/* A path of the scenario's, as the process sees it. NULL when memory runs out. */
const char *dcop_scenario_path(const dcop_scenario *scenario, const char *relative,
                               dcop_arena *arena);
