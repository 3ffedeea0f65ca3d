#ifndef CAMPAIGN_ENTRY_H
#define CAMPAIGN_ENTRY_H

#include "base/settings.h"
#include "base/vector.h"
#include "experiment/method.h"
#include "generators/family.h"

/* One of a scenario's instances, algorithms, trees, networks or sets of settings. Of the first
 * five fields, at most one is set. */
typedef struct {
    const dcop_family *family;
    const char *file; /* as the scenario's folder sees it */
    const dcop_algorithm *algorithm;
    const dcop_planner *planner;
    const dcop_network_kind *network;
    dcop_settings settings;
    const char *swept;    /* the keys that were given several values, between spaces */
    const char *pool;     /* of an instance: NULL, or the name that it shares with others */
    uint64_t seed_offset; /* of an instance */
    bool only_for_sample; /* of a network that checks another's estimate */
} dcop_scenario_entry;

typedef DCOP_VECTOR(dcop_scenario_entry) dcop_axis;

#endif
