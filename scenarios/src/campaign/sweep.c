#include "campaign/sweep.h"

#include "campaign/describe.h"
#include "formats/text.h"

#include <string.h>

enum { MOST_COMBINATIONS = 100000 };

size_t dcop_yaml_item_count(const dcop_yaml *node) {
    return node->kind == DCOP_YAML_LIST ? node->count : 1;
}

const dcop_yaml *dcop_yaml_item(const dcop_yaml *node, size_t index) {
    return node->kind == DCOP_YAML_LIST ? node->items[index] : node;
}

const dcop_yaml *dcop_yaml_from_commas(const char *text, dcop_arena *arena) {
    char *rest = dcop_arena_text(arena, text);
    dcop_yaml *nodes = DCOP_NEW(arena, dcop_yaml, strlen(text) + 2);
    const dcop_yaml **items = DCOP_NEW(arena, const dcop_yaml *, strlen(text) + 1);
    if (arena->failed) {
        return NULL;
    }
    size_t count = 0;
    for (char *value; (value = strsep(&rest, ",")); count++) {
        nodes[count + 1] = (dcop_yaml){.kind = DCOP_YAML_SCALAR, .text = dcop_trim(value)};
        items[count] = &nodes[count + 1];
    }
    nodes[0] = (dcop_yaml){.kind = DCOP_YAML_LIST, .count = count, .items = items};
    return nodes;
}

/* Nodes from the command line have no line. */
static bool set_value(const dcop_sweep *sweep, dcop_settings *settings, const char *key,
                      const dcop_yaml *value, dcop_error *error) {
    const char *path = sweep->path;
    if (value->kind != DCOP_YAML_SCALAR || dcop_yaml_is_null(value)) {
        return dcop_fail_at(error, path, value->line, "'%s' needs a value, or a list of values",
                            key);
    }
    return dcop_settings_set_at(settings, key, value->text, value->line ? path : NULL, value->line,
                                error);
}

static bool check_key(const dcop_sweep *sweep, const char *key, long line, dcop_error *error) {
    dcop_setting probe = {.key = (char *)key, .file = line ? sweep->path : NULL, .line = line};
    return dcop_settings_check(&(dcop_settings){&probe, 1, 1}, sweep->tables, sweep->table_count,
                               error);
}

/* Multiplies the entries from `first` on by the key's values. */
static bool multiply(dcop_axis *axis, size_t first, const dcop_sweep *sweep, const char *key,
                     const dcop_yaml *values, dcop_error *error) {
    if (!values) {
        return dcop_fail_memory(error);
    }
    size_t before = axis->count - first;
    size_t count = dcop_yaml_item_count(values);
    if (count == 0 || first + before * count > MOST_COMBINATIONS) {
        return dcop_fail_at(error, sweep->path, values->line, "'%s' gives %s", key,
                            count ? "more than 100,000 combinations" : "an empty list");
    }
    for (size_t i = before; i < before * count; i++) {
        dcop_scenario_entry copy = axis->items[first + i % before];
        copy.settings = (dcop_settings){0};
        if (!DCOP_PUSH(axis, copy)) {
            return dcop_fail_memory(error);
        }
        if (!dcop_settings_merge(&axis->items[first + i].settings,
                                 &axis->items[first + i % before].settings, error)) {
            return false;
        }
    }
    bool ok = true;
    for (size_t i = 0; ok && i < before * count; i++) {
        dcop_scenario_entry *entry = &axis->items[first + i];
        if (count > 1) {
            entry->swept = dcop_join_texts(sweep->arena, entry->swept, " ", key);
        }
        if (dcop_settings_find(sweep->overrides, key)) {
            entry->overridden = dcop_join_texts(sweep->arena, entry->overridden, " ", key);
        }
        ok = set_value(sweep, &entry->settings, key, dcop_yaml_item(values, i / before), error);
    }
    return ok && (!sweep->arena->failed || dcop_fail_memory(error));
}

bool dcop_sweep_into(dcop_axis *axis, const dcop_sweep *sweep, dcop_scenario_entry pattern,
                     const dcop_yaml *map, dcop_error *error) {
    size_t first = axis->count;
    pattern.swept = pattern.overridden = "";
    bool ok = DCOP_PUSH(axis, pattern) || dcop_fail_memory(error);
    for (size_t i = 0; ok && map && map->kind == DCOP_YAML_MAP && i < map->count; i++) {
        const char *key = map->keys[i]->text;
        bool is_own =
            ((pattern.family || pattern.file) && dcop_is_among(key, "seed-offset name")) ||
            (pattern.label && strcmp(key, "label") == 0);
        if (!is_own && (!sweep->own_key || strcmp(key, sweep->own_key) != 0)) {
            ok = check_key(sweep, key, map->keys[i]->line, error) &&
                 (dcop_settings_find(sweep->overrides, key) ||
                  multiply(axis, first, sweep, key, map->items[i], error));
        }
    }
    for (size_t i = 0;
         ok && sweep->adds_overrides && sweep->overrides && i < sweep->overrides->count; i++) {
        const dcop_setting *override = &sweep->overrides->items[i];
        if (!dcop_is_among(override->key, "seeds ns3-sample optimum-effort")) {
            const dcop_yaml *values = dcop_yaml_from_commas(override->text, sweep->arena);
            ok = check_key(sweep, override->key, 0, error) &&
                 multiply(axis, first, sweep, override->key, values, error);
        }
    }
    return ok;
}
