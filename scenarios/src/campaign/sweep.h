/* Turns settings with lists of values into one entry for each combination. */
#pragma once

#include "campaign/entry.h"
#include "formats/yaml.h"

typedef struct {
    const char *path; /* of the scenario, for messages */
    dcop_arena *arena;
    const dcop_settings *overrides;
    const dcop_option *const *tables; /* of the keys that are allowed */
    size_t table_count;
    const char *own_key; /* the map's key that is no setting, or NULL */
    bool adds_overrides; /* the overrides that the map does not name are swept too */
} dcop_sweep;

/* Adds copies of `pattern` to the axis, one for each combination in `map`, which may be NULL. */
bool dcop_sweep_into(dcop_axis *axis, const dcop_sweep *sweep, dcop_scenario_entry pattern,
                     const dcop_yaml *map, dcop_error *error);

/* A list has its items, and anything else is its own only item. */
size_t dcop_yaml_item_count(const dcop_yaml *node);
const dcop_yaml *dcop_yaml_item(const dcop_yaml *node, size_t index);

/* An override's text as a list. NULL when memory runs out. */
const dcop_yaml *dcop_yaml_from_commas(const char *text, dcop_arena *arena);
