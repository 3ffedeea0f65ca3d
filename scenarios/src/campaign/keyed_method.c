#include "campaign/keyed_method.h"

#include "base/random.h"
#include "bound/bound.h"
#include "tables/wire.h"

#include <assert.h>
#include <string.h>

static void add_part(dcop_parts *parts, dcop_revision revision, const dcop_option *options) {
    assert(parts->count < DCOP_MOST_PARTS);
    parts->items[parts->count++] = (dcop_part){.revision = revision, .options = options};
}

static void add_network(dcop_parts *parts, const dcop_keyed_method *keyed,
                        const dcop_network_kind *network) {
    if (network) {
        add_part(parts, (dcop_revision){"network", network->name, network->revision},
                 network->options);
        parts->items[parts->count - 1].version = network->version ? keyed->simulator_version : NULL;
    }
}

/* `replay_network` is NULL to leave the replay out. */
static dcop_parts parts_of(const dcop_keyed_method *keyed,
                           const dcop_network_kind *replay_network) {
    const dcop_algorithm *algorithm = keyed->effective.algorithm;
    const dcop_planner *planner = keyed->effective.planner;
    dcop_parts parts = {0};
    add_part(&parts, dcop_run_revision, dcop_run_options);
    add_part(&parts, dcop_wire_revision, dcop_wire_options);
    if (algorithm) {
        add_part(&parts, (dcop_revision){"algorithm", algorithm->name, algorithm->revision},
                 algorithm->options);
        parts.items[parts.count - 1].is_plugin = dcop_find_input(keyed->inputs, "plugin");
    }
    if (planner) {
        add_part(&parts, (dcop_revision){"tree", planner->name, planner->revision},
                 planner->options);
    }
    add_network(&parts, keyed, keyed->effective.solving_network);
    add_network(&parts, keyed, replay_network);
    bool has_time_budget = algorithm && dcop_clock_from(&keyed->settings).has_time_budget;
    if (has_time_budget) {
        add_part(&parts, dcop_time_budget_revision, NULL);
    }
    if (keyed->effective.build_options &&
        (has_time_budget || dcop_build_settings_from(&keyed->settings).counted)) {
        add_part(&parts, dcop_build_revision, keyed->effective.build_options);
    }
    if (dcop_setting_is(&keyed->settings, "anytime", "als")) {
        add_part(&parts, dcop_als_revision, NULL);
    }

    /* A planner that times its candidates also depends on what it times them with. */
    if (planner && planner->timed_with) {
        const dcop_algorithm *timed = planner->timed_with;
        const dcop_network_kind *stand_in = keyed->method.network->stand_in;
        add_part(&parts, (dcop_revision){"algorithm", timed->name, timed->revision}, NULL);
        if (stand_in) {
            add_part(&parts, (dcop_revision){"network", stand_in->name, stand_in->revision}, NULL);
        }
    }
    return parts;
}

static uint64_t hash_network(uint64_t hash, const dcop_network_kind *network) {
    return dcop_hash_text(hash, network ? network->name : "");
}

static void make_keys(dcop_keyed_method *keyed, uint64_t hash) {
    const dcop_effective_method *effective = &keyed->effective;
    const dcop_network_kind *replay_network = effective->replays ? effective->network : NULL;

    /* The solve does not depend on the network that replays it, unless its tree does. */
    const dcop_network_kind *planned_for = effective->tree_uses_network ? replay_network : NULL;
    dcop_parts solve_parts = parts_of(keyed, planned_for);
    hash = dcop_hash_text(hash, effective->algorithm ? effective->algorithm->name : "");
    hash = dcop_hash_text(hash, effective->planner ? effective->planner->name : "");
    hash = hash_network(hash_network(hash, effective->solving_network), planned_for);
    keyed->solve_hash = dcop_key_of(hash, &solve_parts, &keyed->settings);

    keyed->parts = parts_of(keyed, replay_network);
    keyed->hash = dcop_key_of(hash_network(keyed->solve_hash, effective->network), &keyed->parts,
                              &keyed->settings);
}

/* Adds a part to the command, and gives its label. */
static dcop_labels add_flag(dcop_keyed_method *keyed, dcop_arena *arena, const char *flag,
                            const char *name, const dcop_option *options,
                            const dcop_scenario_entry *entry) {
    const char *named = dcop_join_texts(arena, flag, " ", dcop_shell_word(arena, name));
    keyed->arguments = dcop_with_flags(arena, dcop_join_texts(arena, keyed->arguments, " ", named),
                                       options, &keyed->settings);
    return dcop_with_changes(arena, (dcop_labels){name, name, entry->label}, options,
                             &keyed->settings, keyed->varied);
}

/* Algorithms that meet changes in different ways are still rivals, so that setting names the
 * algorithm and not the conditions. */
static const dcop_option *without_on_change(dcop_arena *arena) {
    size_t count = (size_t)(dcop_on_change_option - dcop_run_options);
    dcop_option *rows = DCOP_NEW(arena, dcop_option, count + 1);
    return rows ? memcpy(rows, dcop_run_options, count * sizeof *rows) : NULL;
}

static void describe(dcop_keyed_method *keyed, const dcop_scenario_entry *const entries[4],
                     dcop_arena *arena) {
    const dcop_effective_method *used = &keyed->effective;
    if (used->algorithm) {
        keyed->labels[DCOP_ALGORITHM_LABEL] =
            add_flag(keyed, arena, "--algorithm", used->algorithm->name, used->algorithm->options,
                     entries[1]);
    }
    if (used->algorithm &&
        !dcop_option_find(used->algorithm->options, dcop_on_change_option->name)) {
        keyed->labels[DCOP_ALGORITHM_LABEL] =
            dcop_with_changes(arena, keyed->labels[DCOP_ALGORITHM_LABEL], dcop_on_change_option,
                              &keyed->settings, keyed->varied);
        keyed->arguments =
            dcop_with_flags(arena, keyed->arguments, dcop_on_change_option, &keyed->settings);
    }
    if (used->planner) {
        keyed->labels[DCOP_TREE_LABEL] = add_flag(keyed, arena, "--tree", used->planner->name,
                                                  used->planner->options, entries[2]);
    }
    dcop_labels *built =
        used->planner ? &keyed->labels[DCOP_TREE_LABEL] : &keyed->labels[DCOP_ALGORITHM_LABEL];
    *built = dcop_with_changes(arena, *built, used->build_options, &keyed->settings, keyed->varied);
    keyed->arguments =
        dcop_with_flags(arena, keyed->arguments, used->build_options, &keyed->settings);
    if (used->network) {
        keyed->labels[DCOP_NETWORK_LABEL] = add_flag(keyed, arena, "--network", used->network->name,
                                                     used->network->options, entries[3]);
    }

    /* The settings of the network that a replayed run is solved on decide its simulated_ms. */
    bool solves_elsewhere = used->solving_network && used->solving_network != used->network;
    const dcop_option *common[] = {without_on_change(arena), dcop_wire_options,
                                   solves_elsewhere ? used->solving_network->options : NULL};
    keyed->labels[DCOP_RUN_LABEL] = (dcop_labels){"", "", NULL};
    for (size_t i = 0; i < DCOP_COUNT(common); i++) {
        keyed->labels[DCOP_RUN_LABEL] = dcop_with_changes(
            arena, keyed->labels[DCOP_RUN_LABEL], common[i], &keyed->settings, keyed->varied);
        keyed->arguments = dcop_with_flags(arena, keyed->arguments, common[i], &keyed->settings);
    }
    if (used->replays_on_request) {
        keyed->arguments = dcop_join_texts(arena, keyed->arguments, " ", "--replay");
    }
    keyed->json = dcop_settings_json(arena, &keyed->settings);
}

/* A plugin that is built again, or one of whose modules has changed, is another algorithm. */
static bool take_plugin(dcop_keyed_method *keyed, const dcop_plugin_file *plugin, uint64_t *hash,
                        dcop_arena *arena, dcop_error *error) {
    if (!dcop_take_input(&keyed->inputs, "plugin", NULL, plugin->path, hash, arena, error)) {
        return false;
    }
    keyed->plugin = dcop_shell_word(arena, keyed->inputs->path);
    keyed->arguments = dcop_join_texts(arena, "--plugin", " ", keyed->plugin);
    keyed->method.hosting = &plugin->hosting;
    bool ok = true;
    for (const dcop_module_file *module = plugin->modules; ok && module && module->name; module++) {
        *hash = dcop_hash_text(*hash, module->name);
        ok = dcop_take_input(&keyed->inputs, "module", module->name, module->path, hash, arena,
                             error);
    }
    return ok;
}

static bool take_files(dcop_keyed_method *keyed, const dcop_surroundings *around, uint64_t *hash,
                       dcop_arena *arena, dcop_error *error) {
    keyed->arguments = keyed->plugin = "";
    for (size_t i = 0; i < around->plugin_count; i++) {
        if (around->plugins[i].algorithm == keyed->method.algorithm &&
            !take_plugin(keyed, &around->plugins[i], hash, arena, error)) {
            return false;
        }
    }
    const dcop_network_kind *network = keyed->effective.network;
    const char *key = network ? network->file_setting : NULL;
    const char *path = key ? dcop_setting_text(&keyed->settings, key) : NULL;
    return !path || dcop_take_input(&keyed->inputs, key, NULL, path, hash, arena, error);
}

/* A planner that only times its candidates does so on the simulator's stand-in. */
static bool take_version(dcop_keyed_method *keyed, dcop_surroundings *around, dcop_arena *arena,
                         dcop_error *error) {
    const dcop_effective_method *effective = &keyed->effective;
    bool runs_agents = effective->algorithm || effective->times_build_apart;
    if (!runs_agents || !effective->network->version) {
        return true;
    }
    if (!*around->simulator_version.text &&
        !effective->network->version(&around->simulator_version, error)) {
        return false;
    }
    keyed->simulator_version = dcop_arena_text(arena, around->simulator_version.text);
    return keyed->simulator_version || dcop_fail_memory(error);
}

bool dcop_keyed_method_make(dcop_keyed_method *keyed, const dcop_scenario_entry *const entries[4],
                            dcop_time duration, dcop_surroundings *around, dcop_arena *arena,
                            dcop_error *error) {
    dcop_settings given = {0}, fitted = {0};
    bool ok = true;
    keyed->expects_changes = duration > 0;
    keyed->varied = (dcop_varied_keys){"", entries[0]->overridden};
    keyed->only_for_sample = entries[3]->only_for_sample;
    for (int i = 0; ok && i < 4; i++) {
        keyed->varied.swept = dcop_join_texts(arena, keyed->varied.swept, " ", entries[i]->swept);
        ok = dcop_settings_merge(&given, &entries[i]->settings, error);
    }
    keyed->method = (dcop_method){.algorithm = entries[1]->algorithm,
                                  .planner = entries[2]->planner,
                                  .network = entries[3]->network,
                                  .settings = &given,
                                  .replay = true,
                                  .find_guarantee = dcop_guarantee};
    ok = ok && dcop_method_settings_for(&keyed->method, duration, &fitted, error);
    keyed->method.settings = &fitted;
    ok = ok && dcop_method_resolve(&keyed->method, &keyed->effective, &keyed->settings, error);
    keyed->method.settings = &keyed->settings;
    dcop_settings_free(&given);
    dcop_settings_free(&fitted);

    uint64_t hash = 0;
    if (!ok || !take_files(keyed, around, &hash, arena, error) ||
        !take_version(keyed, around, arena, error)) {
        return false;
    }
    make_keys(keyed, hash);
    describe(keyed, entries, arena);
    return true;
}
