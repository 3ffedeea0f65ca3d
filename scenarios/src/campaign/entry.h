#pragma once

#include "base/settings.h"
#include "base/vector.h"
#include "experiment/method.h"
#include "generators/family.h"

/* One of a scenario's instances, algorithms, trees, networks or sets of settings. At most one of
 * the first five fields is set. */
typedef struct {
    const dcop_family *family;
    const char *file; /* as the scenario's folder sees it */
    const dcop_algorithm *algorithm;
    const dcop_planner *planner;
    const dcop_network_kind *network;
    dcop_settings settings;
    const char *swept;      /* the keys that were given several values, between spaces */
    const char *overridden; /* those that the command line gave */
    const char *label;      /* NULL, or the user's name for it */
    const char *pool;       /* only for instances: NULL, or a name that they share with others */
    uint64_t seed_offset;   /* only for instances: what is added to each seed */
    bool only_for_sample;   /* the network only checks another's estimate, on a sample of seeds */
} dcop_scenario_entry;

typedef DCOP_VECTOR(dcop_scenario_entry) dcop_axis;
