/* An algorithm, a tree and a network with their settings: their keys, labels and command. */
#pragma once

#include "campaign/describe.h"
#include "campaign/entry.h"
#include "campaign/inputs.h"
#include "campaign/keys.h"
#include "runtime/hosting.h"

typedef enum {
    DCOP_ALGORITHM_LABEL,
    DCOP_TREE_LABEL,
    DCOP_NETWORK_LABEL,
    DCOP_RUN_LABEL,
    DCOP_LABEL_KINDS
} dcop_label_kind;

typedef struct {
    dcop_method method; /* without a seed or limits */
    dcop_effective_method effective;
    dcop_settings settings;    /* resolved */
    dcop_parts parts;          /* every part that the method's results depend on */
    uint64_t solve_hash, hash; /* `solve_hash` leaves out a network that only replays */
    const dcop_input *inputs;
    const char *simulator_version; /* or NULL */
    bool only_for_sample, expects_changes;
    dcop_labels labels[DCOP_LABEL_KINDS]; /* NULLs for no such part */
    dcop_varied_keys varied;
    const char *plugin;           /* its path as the command has it, or "" */
    const char *json, *arguments; /* the settings as JSON, and as the command's flags */
} dcop_keyed_method;

/* A Python module of the plugin's own. Its name is its path from where Python found it. */
typedef struct {
    const char *name, *path;
} dcop_module_file;

typedef struct {
    const dcop_algorithm *algorithm;
    const char *path;
    const dcop_module_file *modules; /* NULL, or in order of name up to a row without one */
    dcop_hosting hosting;            /* has the fork of its interpreter, if it needs one */
} dcop_plugin_file;

/* What decides results, and is not in the scenario. */
typedef struct {
    const dcop_plugin_file *plugins;
    size_t plugin_count;
    dcop_label simulator_version; /* empty until the first method that needs it has asked ns-3 */
} dcop_surroundings;

/* Fills a zeroed `keyed`, whose settings are to be freed even if this fails. `entries` is the
 * general settings, an algorithm, a tree and a network. `duration` is that of a dcop_source. */
bool dcop_keyed_method_make(dcop_keyed_method *keyed, const dcop_scenario_entry *const entries[4],
                            dcop_time duration, dcop_surroundings *around, dcop_arena *arena,
                            dcop_error *error);
