#include "campaign/source.h"

#include "base/random.h"
#include "campaign/keys.h"
#include "formats/formats.h"
#include "model/part.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* Hashes the file that a setting names, and makes its path absolute. */
static bool take_side_file(dcop_source *source, const dcop_scenario *scenario, const char *key,
                           dcop_arena *arena, dcop_error *error) {
    const dcop_setting *setting = dcop_settings_find(&source->settings, key);
    if (!setting) {
        return true;
    }
    const char *path =
        setting->file ? dcop_scenario_path(scenario, setting->text, arena) : setting->text;
    bool ok = dcop_take_input(&source->inputs, key, NULL, path, &source->hash, arena, error);
    if (!ok && setting->file) {
        dcop_error_prefix(error, "%s:%ld", setting->file, setting->line);
    }
    return ok && dcop_settings_set(&source->settings, key, source->inputs->path, error);
}

static bool take_files(dcop_source *source, const dcop_scenario *scenario, const char *file,
                       dcop_arena *arena, dcop_error *error) {
    if (!dcop_take_input(&source->inputs, "problem", NULL,
                         dcop_scenario_path(scenario, file, arena), &source->hash, arena, error)) {
        return false;
    }
    source->path = source->inputs->path;
    if (!take_side_file(source, scenario, "positions", arena, error) ||
        !take_side_file(source, scenario, "links", arena, error)) {
        return false;
    }

    /* Problems are otherwise read only by the jobs, within their limits, and they report a bad one.
     */
    dcop_file_glance glance = dcop_glance_at_file(source->path, &source->settings);
    source->duration = glance.duration;

    /* Stored rows do not name their format. So its revision stays out of `origin`, and the file
     * counts as a new version of itself, which outdates its old rows. */
    dcop_revision format = {.name = "format", .number = glance.revision};
    source->hash = dcop_hash_revision(source->hash, format);
    source->arguments = dcop_with_flags(arena, dcop_shell_word(arena, source->path),
                                        dcop_file_options, &source->settings);
    return true;
}

dcop_problem *dcop_source_load(const dcop_source *source, uint64_t seed, dcop_error *error) {
    dcop_problem *problem =
        source->family ? dcop_family_generate(source->family, &source->settings, seed, error)
                       : dcop_problem_read(source->path, &source->settings, seed, error);
    for (const dcop_input *input = source->inputs; problem && input; input = input->next) {
        if (!dcop_check_input(input, error)) {
            dcop_problem_free(problem);
            return NULL;
        }
    }
    return problem;
}

/* A plugin keeps a key that a later release has given to the reader of files. A command has one
 * value for each key, so an instance cannot have that setting too. */
static bool yield_to_plugins(const dcop_scenario *scenario, const dcop_settings *own,
                             dcop_settings *given, dcop_error *error) {
    for (size_t i = 0; i < scenario->algorithms.count; i++) {
        const dcop_algorithm *algorithm = scenario->algorithms.items[i].algorithm;
        for (const dcop_option *row = algorithm ? algorithm->options : NULL; row && row->name;
             row++) {
            if (!dcop_option_find(dcop_file_options, row->name)) {
                continue;
            }
            const dcop_setting *clash = dcop_settings_find(own, row->name);
            if (clash) {
                return dcop_fail_at(error, scenario->path, clash->line,
                                    "the plugin %s has a setting %s of its own; rename that, to "
                                    "give this one to a file",
                                    algorithm->name, row->name);
            }
            dcop_settings_remove(given, row->name);
        }
    }
    return true;
}

bool dcop_source_make(dcop_source *source, const dcop_scenario *scenario,
                      const dcop_scenario_entry *instance, const dcop_scenario_entry *general,
                      dcop_arena *arena, dcop_error *error) {
    const dcop_family *family = instance->family;
    const dcop_option *options = family ? family->options : dcop_file_options;
    const char *name = family ? family->name : instance->file;
    dcop_settings given = {0};
    bool ok = dcop_settings_merge(&given, &general->settings, error) &&
              (family || yield_to_plugins(scenario, &instance->settings, &given, error)) &&
              dcop_settings_merge(&given, &instance->settings, error) &&
              dcop_settings_resolve(options, &given, &source->settings, error);
    dcop_settings_free(&given);
    if (!ok) {
        return false;
    }
    source->family = family;
    bool has_layout_file = !family && (dcop_setting_text(&source->settings, "positions") ||
                                       dcop_setting_text(&source->settings, "links"));
    source->revision = family            ? family->revision
                       : has_layout_file ? dcop_layout_revision.number
                                         : 0;
    dcop_part part = {{"family", family ? name : "file", source->revision}, .options = options};
    source->hash = source->origin =
        dcop_key_of(dcop_hash_text(!family, name), &(dcop_parts){{part}, 1}, &source->settings);
    source->json = dcop_settings_json(arena, &source->settings);
    const char *swept = dcop_join_texts(arena, general->swept, " ", instance->swept);
    source->label =
        dcop_instance_labels(arena, name, instance->pool, options, &source->settings, swept);
    if (instance->label) {
        source->label.given =
            dcop_with_changes(arena, (dcop_labels){"", "", instance->label}, options,
                              &source->settings, (dcop_varied_keys){swept, general->overridden})
                .given;
    }
    if (family) {
        source->duration = dcop_family_duration(&source->settings);
        source->arguments = dcop_with_flags(arena, name, options, &source->settings);
    }
    return family || take_files(source, scenario, name, arena, error);
}

/* The whole's id covers only its costs, and a run also depends on who owns each variable. */
void dcop_source_of_part(dcop_source *source, const dcop_problem *part, const char *path,
                         dcop_arena *arena) {
    uint64_t whole_id = dcop_part_mark_of(part)->whole_id;
    uint64_t hash = dcop_hash(dcop_hash_text(whole_id, "part"), (uint64_t)part->layout.agent_count);
    for (int v = 0; v < part->variable_count; v++) {
        hash = dcop_hash(hash, (uint64_t)part->variables[v].agent);
    }
    const char *label = dcop_join_texts(arena, "problem", " ", dcop_id_of(whole_id).text);
    char absolute[PATH_MAX];
    path = dcop_arena_text(arena, realpath(path, absolute) ? absolute : path);
    *source = (dcop_source){.is_part = true,
                            .hash = hash,
                            .origin = hash,
                            .duration = part->duration,
                            .label = {label, label, NULL},
                            .json = "{}",
                            .arguments = path ? dcop_shell_word(arena, path) : ""};
}
