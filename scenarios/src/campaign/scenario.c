#include "campaign/scenario.h"

#include "algorithms/registry.h"
#include "base/nearest.h"
#include "base/units.h"
#include "campaign/describe.h"
#include "campaign/inputs.h"
#include "campaign/sweep.h"
#include "formats/formats.h"
#include "formats/text.h"
#include "network/registry.h"
#include "planners/registry.h"
#include "sheets/sheet.h"
#include "tables/wire.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_TABLES = 128 };

typedef struct {
    dcop_scenario *scenario;
    const dcop_settings *overrides;
    const dcop_algorithm *const *plugins;
    const dcop_option *tables[MOST_TABLES]; /* the option tables of every part that it names */
    size_t table_count;
    dcop_error *error;
} reading;

typedef bool entry_reader(reading *state, const dcop_yaml *node);

#define FAIL(state, node, ...)                                                                     \
    dcop_fail_at((state)->error, (state)->scenario->path, (node)->line, __VA_ARGS__)

/* Places an error about a name. */
static bool blame(reading *state, const dcop_yaml *node) {
    dcop_error cause = *state->error;
    return FAIL(state, node, "%s", cause.message);
}

static bool read_name(reading *state, const dcop_yaml *map, const char *key, const char **name) {
    const dcop_yaml *node = dcop_yaml_get(map, key);
    *name = node ? node->text : NULL;
    return !node ||
           (node->kind == DCOP_YAML_SCALAR && !dcop_yaml_is_null(node) &&
            node->text[strspn(node->text, " \t\n")]) ||
           FAIL(state, node, "'%s' needs a text", key);
}

/* Instances that share a label are a pool. A plugin that has a setting `label` keeps it. */
static bool read_label(reading *state, const dcop_axis *axis, const dcop_option *options,
                       const dcop_yaml *node, dcop_scenario_entry *entry) {
    bool is_instance = entry->family || entry->file;
    if ((is_instance && !read_name(state, node, "name", &entry->pool)) ||
        (!dcop_option_find(options, "label") && !read_name(state, node, "label", &entry->label))) {
        return false;
    }
    if (entry->label && entry->only_for_sample) {
        entry->label = dcop_join_texts(&state->scenario->arena, entry->label, " ", "in ns-3");
    }
    for (size_t i = 0; entry->label && !is_instance && i < axis->count; i++) {
        if (axis->items[i].label && strcmp(axis->items[i].label, entry->label) == 0) {
            return FAIL(state, dcop_yaml_get(node, "label"),
                        "two entries have the label '%s'; give each its own, or make them one "
                        "entry with a list of values",
                        entry->label);
        }
    }
    return true;
}

static bool add_entries(reading *state, dcop_axis *axis, dcop_scenario_entry pattern,
                        const dcop_option *options, const dcop_yaml *node, const char *own_key) {
    size_t known = 0;
    while (known < state->table_count && state->tables[known] != options) {
        known++;
    }
    if (known == state->table_count && known < MOST_TABLES) {
        state->tables[state->table_count++] = options;
    }
    const dcop_yaml *offset = dcop_yaml_get(node, "seed-offset");
    int64_t number = 0;
    if (offset && !(offset->text && dcop_parse_integer(offset->text, &number) && number >= 0 &&
                    number <= INT32_MAX)) {
        return FAIL(state, offset, "seed-offset must be a whole number from 0 to %d", INT32_MAX);
    }
    pattern.seed_offset = (uint64_t)number;
    if (!read_label(state, axis, options, node, &pattern)) {
        return false;
    }
    const dcop_option *tables[] = {options, dcop_run_options, dcop_wire_options,
                                   dcop_build_options(false)};
    dcop_sweep sweep = {.path = state->scenario->path,
                        .arena = &state->scenario->arena,
                        .overrides = state->overrides,
                        .tables = tables,
                        .table_count = pattern.family || pattern.file ? 1 : DCOP_COUNT(tables),
                        .own_key = own_key};
    return dcop_sweep_into(axis, &sweep, pattern, node, state->error);
}

const char *dcop_scenario_path(const dcop_scenario *scenario, const char *relative,
                               dcop_arena *arena) {
    return dcop_arena_format(arena, "%s%s", *relative == '/' ? "" : scenario->folder, relative);
}

/* The folder's own name must not act as a pattern. */
static const char *pattern_for(dcop_scenario *scenario, const char *relative) {
    const char *folder = *relative == '/' ? "" : scenario->folder;
    char *pattern = DCOP_NEW(&scenario->arena, char, 2 * strlen(folder) + strlen(relative) + 1);
    size_t length = 0;
    for (const char *c = folder; pattern && *c; c++) {
        if (strchr("*?[\\", *c)) {
            pattern[length++] = '\\';
        }
        pattern[length++] = *c;
    }
    if (pattern) {
        memcpy(pattern + length, relative, strlen(relative) + 1);
    }
    return pattern;
}

static bool read_files(reading *state, const dcop_yaml *name, const dcop_yaml *map) {
    dcop_scenario *scenario = state->scenario;
    if (name->kind != DCOP_YAML_SCALAR) {
        return FAIL(state, name, "'files' takes paths or patterns, such as problems/*.xml");
    }
    const char *pattern = pattern_for(scenario, name->text);
    glob_t found = {0};
    bool ok = (pattern && glob(pattern, 0, NULL, &found) == 0) ||
              FAIL(state, name, "no file matches '%s'; paths start from the scenario's folder",
                   name->text);
    for (size_t i = 0; ok && i < found.gl_pathc; i++) {
        size_t folder_length = *name->text == '/' ? 0 : strlen(scenario->folder);
        dcop_scenario_entry entry = {
            .file = dcop_arena_text(&scenario->arena, found.gl_pathv[i] + folder_length)};
        ok = entry.file
                 ? add_entries(state, &scenario->instances, entry, dcop_file_options, map, "files")
                 : dcop_fail_memory(state->error);
    }
    globfree(&found);
    return ok;
}

static bool read_instances(reading *state, const dcop_yaml *node) {
    const dcop_yaml *files = dcop_yaml_get(node, "files");
    const dcop_yaml *name = dcop_yaml_get(node, "family");
    if (!files == !name || (name && name->kind != DCOP_YAML_SCALAR) ||
        (files && !dcop_yaml_item_count(files))) {
        return FAIL(state, node,
                    "each of 'instances' needs either 'family: NAME' or 'files: [PATH, ...]'");
    }
    if (name) {
        dcop_scenario_entry entry = {.family = dcop_family_find(name->text, state->error)};
        return entry.family ? add_entries(state, &state->scenario->instances, entry,
                                          entry.family->options, node, "family")
                            : blame(state, name);
    }
    bool ok = true;
    for (size_t i = 0; ok && i < dcop_yaml_item_count(files); i++) {
        ok = read_files(state, dcop_yaml_item(files, i), node);
    }
    return ok;
}

/* An entry is a name, or a map with `name` and settings. */
static const char *name_of(reading *state, const dcop_yaml *node) {
    const dcop_yaml *name = node->kind == DCOP_YAML_MAP ? dcop_yaml_get(node, "name") : node;
    if (!name || name->kind != DCOP_YAML_SCALAR) {
        dcop_error_set(state->error, DCOP_BAD_INPUT,
                       "expected a name, or {name: NAME, KEY: VALUE, ...}");
        return NULL;
    }
    return name->text;
}

static bool read_algorithm(reading *state, const dcop_yaml *node) {
    const char *name = name_of(state, node);
    if (name && strcmp(name, "none") == 0) {
        return add_entries(state, &state->scenario->algorithms, (dcop_scenario_entry){0}, NULL,
                           node, "name");
    }
    dcop_scenario_entry entry = {
        .algorithm = name ? dcop_algorithm_find(name, state->plugins, state->error) : NULL};
    return entry.algorithm ? add_entries(state, &state->scenario->algorithms, entry,
                                         entry.algorithm->options, node, "name")
                           : blame(state, node);
}

static bool read_tree(reading *state, const dcop_yaml *node) {
    const char *name = name_of(state, node);
    dcop_scenario_entry entry = {.planner = name ? dcop_planner_find(name, state->error) : NULL};
    return entry.planner ? add_entries(state, &state->scenario->trees, entry,
                                       entry.planner->options, node, "name")
                         : blame(state, node);
}

static bool read_network(reading *state, const dcop_yaml *node) {
    const char *name = name_of(state, node);
    dcop_scenario_entry entry = {.network = name ? dcop_network_find(name, state->error) : NULL};
    if (!entry.network) {
        return blame(state, node);
    }
    dcop_axis *networks = &state->scenario->networks;
    dcop_scenario_entry checker = {.network = &dcop_ns3_network, .only_for_sample = true};
    bool is_checked =
        state->scenario->sample_size > 0 && checker.network->stand_in == entry.network;
    return add_entries(state, networks, entry, entry.network->options, node, "name") &&
           (!is_checked ||
            add_entries(state, networks, checker, checker.network->options, node, "name"));
}

/* The value of a key that --set may override. */
static dcop_yaml value_in_force(const reading *state, const dcop_yaml *root, const char *key,
                                const char *fallback) {
    const dcop_yaml *node = dcop_yaml_get(root, key);
    const char *override = dcop_setting_text(state->overrides, key);
    return override || !node ? (dcop_yaml){.text = override ? override : fallback} : *node;
}

static bool choose_effort(reading *state, const dcop_yaml *root) {
    dcop_yaml given = value_in_force(state, root, "optimum-effort", "1");
    double *effort = &state->scenario->optimum_effort;
    return (given.text && dcop_parse_real(given.text, effort) && *effort >= 0 && *effort <= 1e9) ||
           FAIL(state, &given, "'optimum-effort' takes a factor such as 10, or 0 for no search");
}

static bool choose_sample(reading *state, const dcop_yaml *root) {
    dcop_yaml given = value_in_force(state, root, "ns3-sample", "0");
    int64_t size;
    if (!given.text || !dcop_parse_integer(given.text, &size) || size < 0) {
        return FAIL(state, &given, "'ns3-sample' takes a number of seeds, such as 5");
    }
    state->scenario->sample_size = (size_t)size;
    return true;
}

static bool check_sample(reading *state, const dcop_yaml *root) {
    const dcop_axis *networks = &state->scenario->networks;
    bool is_used = state->scenario->sample_size == 0;
    for (size_t i = 0; i < networks->count; i++) {
        is_used |= networks->items[i].only_for_sample;
    }
    const dcop_yaml *node = dcop_yaml_get(root, "ns3-sample");
    return is_used || FAIL(state, node ? node : root,
                           "'ns3-sample' checks the network 'estimate', which is not among "
                           "'networks'");
}

static bool read_axis(reading *state, const dcop_yaml *root, const char *key, const char *fallback,
                      entry_reader *read) {
    const dcop_yaml *node = dcop_yaml_get(root, key);
    if (!node && fallback) {
        return read(state, &(dcop_yaml){.kind = DCOP_YAML_SCALAR, .text = fallback});
    }
    if (!node || dcop_yaml_is_null(node) || dcop_yaml_item_count(node) == 0) {
        return FAIL(state, node ? node : root, "'%s' is %s", key, node ? "empty" : "missing");
    }
    bool ok = true;
    for (size_t i = 0; ok && i < dcop_yaml_item_count(node); i++) {
        ok = read(state, dcop_yaml_item(node, i));
    }
    return ok;
}

/* A lone number is a count. Otherwise each item is a seed, or a range FIRST..LAST. */
static bool read_seeds(reading *state, const dcop_yaml *node, bool lone) {
    for (size_t i = 0; i < dcop_yaml_item_count(node); i++) {
        const dcop_yaml *item = dcop_yaml_item(node, i);
        char first_text[32];
        const char *text = item->text ? item->text : "";
        const char *dots = strstr(text, "..");
        snprintf(first_text, sizeof first_text, "%.*s",
                 dots ? (int)(dots - text) : (int)strlen(text), text);
        int64_t first = 1;
        int64_t last;
        bool ok = dcop_parse_integer(dots ? dots + 2 : text, &last) &&
                  ((lone && !dots) || dcop_parse_integer(dcop_trim(first_text), &first));
        if (!ok || first < 0 || last < first || last > INT64_MAX - INT32_MAX ||
            (uint64_t)(last - first) + state->scenario->seeds.count >= DCOP_MOST_JOBS) {
            return FAIL(state, item,
                        "'seeds' takes a count such as 20, a range such as 21..40 or a list, "
                        "of at most ten million; not '%s'",
                        text);
        }
        for (uint64_t seed = (uint64_t)first; seed <= (uint64_t)last; seed++) {
            if (!DCOP_PUSH(&state->scenario->seeds, seed)) {
                return dcop_fail_memory(state->error);
            }
        }
    }
    return state->scenario->seeds.count > 0 || FAIL(state, node, "'seeds' is empty");
}

static bool choose_seeds(reading *state, const dcop_yaml *node) {
    const char *override = dcop_setting_text(state->overrides, "seeds");
    if (node && !override) {
        return read_seeds(state, node, node->kind != DCOP_YAML_LIST);
    }
    node = dcop_yaml_from_commas(override ? override : "1", &state->scenario->arena);
    return node ? read_seeds(state, node, node->count == 1) : dcop_fail_memory(state->error);
}

static bool read_plain_key(reading *state, const dcop_yaml *key, const dcop_yaml *value) {
    static const char *const known[] = {
        "name",     "description", "instances",    "seeds",      "algorithms", "trees",
        "networks", "settings",    "memory-limit", "time-limit", "ns3-sample", "optimum-effort"};
    dcop_scenario *scenario = state->scenario;
    dcop_nearest nearest = {.typed = key->text};
    bool found = false;
    for (size_t i = 0; i < DCOP_COUNT(known); i++) {
        found |= dcop_nearest_offer(&nearest, known[i]);
    }
    const char *text = value->text ? value->text : "";
    if (!found) {
        dcop_nearest_refuse(&nearest, "key", state->error);
        return blame(state, key);
    }
    if (strcmp(key->text, "name") == 0) {
        scenario->name = text;
        return *text || FAIL(state, key, "'name' needs a text");
    }
    if (strcmp(key->text, "memory-limit") == 0 && !dcop_parse_size(text, &scenario->memory_limit)) {
        return FAIL(state, key, "memory-limit must be a size such as 4G, not '%s'", text);
    }
    if (strcmp(key->text, "time-limit") == 0 && !dcop_parse_duration(text, &scenario->time_limit)) {
        return FAIL(state, key, "time-limit must be a time such as 10m, not '%s'", text);
    }
    return strcmp(key->text, "settings") != 0 || value->kind == DCOP_YAML_MAP ||
           dcop_yaml_is_null(value) || FAIL(state, key, "'settings' must be a map of KEY: VALUE");
}

static bool read_root(reading *state, const dcop_yaml *root) {
    if (root->kind != DCOP_YAML_MAP) {
        return FAIL(state, root, "a scenario is a YAML map, with at least the key 'instances'");
    }
    bool ok = true;
    for (size_t i = 0; ok && i < root->count; i++) {
        ok = read_plain_key(state, root->keys[i], root->items[i]);
    }
    ok = ok && read_axis(state, root, "instances", NULL, read_instances) &&
         read_axis(state, root, "algorithms", "dpop", read_algorithm) &&
         read_axis(state, root, "trees", "min-fill", read_tree) && choose_sample(state, root) &&
         read_axis(state, root, "networks", "distance", read_network) &&
         check_sample(state, root) && choose_effort(state, root) &&
         choose_seeds(state, dcop_yaml_get(root, "seeds"));
    dcop_sweep sweep = {state->scenario->path,
                        &state->scenario->arena,
                        state->overrides,
                        state->tables,
                        state->table_count,
                        NULL,
                        true};
    return ok && dcop_sweep_into(&state->scenario->settings, &sweep, (dcop_scenario_entry){0},
                                 dcop_yaml_get(root, "settings"), state->error);
}

/* Only the extension goes, so that p0.3.yaml and p0.5.yaml.gz keep names of their own. */
static int stem_length(const char *name) {
    size_t length = strlen(name);
    if (length > 3 && strcmp(name + length - 3, ".gz") == 0) {
        length -= 3;
    }
    const char *dot = memrchr(name, '.', length);
    return (int)(dot && dot > name ? (size_t)(dot - name) : length);
}

bool dcop_scenario_read(const char *path, const dcop_settings *overrides,
                        const dcop_algorithm *const *plugins, dcop_scenario *scenario,
                        dcop_error *error) {
    *scenario = (dcop_scenario){.path = path};
    dcop_arena *arena = &scenario->arena;
    dcop_text text;
    if (!dcop_text_read(path, &text, error)) {
        return false;
    }
    const char *base = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    scenario->folder = dcop_arena_format(arena, "%.*s", (int)(base - path), path);
    const char *stem = dcop_arena_format(arena, "%.*s", stem_length(base), base);
    scenario->name = stem ? dcop_as_utf8(stem, arena) : NULL;
    scenario->yaml = dcop_arena_text(arena, text.data);
    scenario->text_id = dcop_content_id(text.data, text.size);
    free(text.data);
    if (arena->failed) {
        return dcop_fail_memory(error);
    }
    const dcop_yaml *root = dcop_yaml_parse(path, scenario->yaml, arena, error);
    reading state = {scenario, overrides,
                     plugins,  {dcop_run_options, dcop_wire_options, dcop_build_options(false)},
                     3,        error};
    return root && read_root(&state, root);
}

void dcop_scenario_free(dcop_scenario *scenario) {
    dcop_axis *axes[] = {&scenario->instances, &scenario->algorithms, &scenario->trees,
                         &scenario->networks, &scenario->settings};
    for (size_t a = 0; a < DCOP_COUNT(axes); a++) {
        for (size_t i = 0; i < axes[a]->count; i++) {
            dcop_settings_free(&axes[a]->items[i].settings);
        }
        free(axes[a]->items);
    }
    free(scenario->seeds.items);
    dcop_arena_free(&scenario->arena);
}
