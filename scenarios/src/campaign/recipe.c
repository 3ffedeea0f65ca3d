#include "campaign/recipe.h"

#include "base/random.h"
#include "bound/graph_bound.h"
#include "tables/wire.h"

#include <assert.h>

static void add_part(dcop_parts *parts, dcop_revision revision, const dcop_option *options) {
    assert(parts->count < DCOP_MOST_PARTS);
    parts->items[parts->count++] = (dcop_part){.revision = revision, .options = options};
}

static void add_network(dcop_parts *parts, const dcop_recipe *recipe,
                        const dcop_network_kind *network) {
    if (network) {
        add_part(parts, (dcop_revision){"network", network->name, network->revision},
                 network->options);
        parts->items[parts->count - 1].version =
            network->version ? recipe->simulator_version : NULL;
    }
}

/* `replay_network` is NULL to leave the replay out. */
static dcop_parts parts_of(const dcop_recipe *recipe, const dcop_network_kind *replay_network) {
    const dcop_algorithm *algorithm = recipe->procedure.algorithm;
    const dcop_planner *planner = recipe->procedure.planner;
    dcop_parts parts = {0};
    add_part(&parts, dcop_run_revision, dcop_run_options);
    add_part(&parts, dcop_wire_revision, dcop_wire_options);
    if (algorithm) {
        add_part(&parts, (dcop_revision){"algorithm", algorithm->name, algorithm->revision},
                 algorithm->options);
        parts.items[parts.count - 1].is_plugin = dcop_find_input(recipe->inputs, "plugin");
    }
    if (planner) {
        add_part(&parts, (dcop_revision){"tree", planner->name, planner->revision},
                 planner->options);
    }
    add_network(&parts, recipe, recipe->procedure.solving_network);
    add_network(&parts, recipe, replay_network);
    if (algorithm && dcop_clock_from(&recipe->settings).has_time_budget) {
        add_part(&parts, dcop_time_budget_revision, NULL);
    }
    if (dcop_setting_is(&recipe->settings, "anytime", "als")) {
        add_part(&parts, dcop_als_revision, NULL);
    }

    /* A planner that times its candidates also depends on what it times them with. */
    if (planner && planner->timed_with) {
        const dcop_algorithm *timed = planner->timed_with;
        const dcop_network_kind *stand_in = recipe->method.network->stand_in;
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

static void make_keys(dcop_recipe *recipe, uint64_t hash) {
    const dcop_procedure *procedure = &recipe->procedure;
    const dcop_network_kind *replay_network = procedure->replays ? procedure->network : NULL;

    /* The solve does not depend on the network that replays it, unless its tree does. */
    const dcop_network_kind *planned_for = procedure->tree_uses_network ? replay_network : NULL;
    dcop_parts solve_parts = parts_of(recipe, planned_for);
    hash = dcop_hash_text(hash, procedure->algorithm ? procedure->algorithm->name : "");
    hash = dcop_hash_text(hash, procedure->planner ? procedure->planner->name : "");
    hash = hash_network(hash_network(hash, procedure->solving_network), planned_for);
    recipe->solve_hash = dcop_key_of(hash, &solve_parts, &recipe->settings);

    recipe->parts = parts_of(recipe, replay_network);
    recipe->hash = dcop_key_of(hash_network(recipe->solve_hash, procedure->network), &recipe->parts,
                               &recipe->settings);
}

/* Adds a part to the command, and gives its label. */
static dcop_labels add_flag(dcop_recipe *recipe, dcop_arena *arena, const char *flag,
                            const char *name, const dcop_option *options) {
    const char *named = dcop_join_texts(arena, flag, " ", dcop_shell_word(arena, name));
    recipe->arguments = dcop_with_flags(
        arena, dcop_join_texts(arena, recipe->arguments, " ", named), options, &recipe->settings);
    return dcop_with_changes(arena, (dcop_labels){name, name}, options, &recipe->settings,
                             recipe->swept);
}

static void describe(dcop_recipe *recipe, dcop_arena *arena) {
    const dcop_procedure *parts = &recipe->procedure;
    if (parts->algorithm) {
        recipe->algorithm_label = add_flag(recipe, arena, "--algorithm", parts->algorithm->name,
                                           parts->algorithm->options);
    }
    if (parts->planner) {
        recipe->tree_label =
            add_flag(recipe, arena, "--tree", parts->planner->name, parts->planner->options);
    }
    if (parts->network) {
        recipe->network_label =
            add_flag(recipe, arena, "--network", parts->network->name, parts->network->options);
    }

    /* The settings of the network that a replayed run is solved on decide its simulated_ms. */
    bool solves_elsewhere = parts->solving_network && parts->solving_network != parts->network;
    const dcop_option *common[] = {dcop_run_options, dcop_wire_options,
                                   solves_elsewhere ? parts->solving_network->options : NULL};
    recipe->run_label = (dcop_labels){"", ""};
    for (size_t i = 0; i < DCOP_COUNT(common); i++) {
        recipe->run_label = dcop_with_changes(arena, recipe->run_label, common[i],
                                              &recipe->settings, recipe->swept);
        recipe->arguments = dcop_with_flags(arena, recipe->arguments, common[i], &recipe->settings);
    }
    if (parts->replays_on_request) {
        recipe->arguments = dcop_join_texts(arena, recipe->arguments, " ", "--replay");
    }
    recipe->json = dcop_settings_json(arena, &recipe->settings);
}

/* A plugin that is built again, or one of whose modules has changed, is another algorithm. */
static bool take_plugin(dcop_recipe *recipe, const dcop_plugin_file *plugin, uint64_t *hash,
                        dcop_arena *arena, dcop_error *error) {
    if (!dcop_take_input(&recipe->inputs, "plugin", NULL, plugin->path, hash, arena, error)) {
        return false;
    }
    recipe->arguments =
        dcop_join_texts(arena, "--plugin", " ", dcop_shell_word(arena, recipe->inputs->path));
    bool ok = true;
    for (const dcop_module_file *module = plugin->modules; ok && module && module->name; module++) {
        *hash = dcop_hash_text(*hash, module->name);
        ok = dcop_take_input(&recipe->inputs, "module", module->name, module->path, hash, arena,
                             error);
    }
    return ok;
}

static bool take_files(dcop_recipe *recipe, const dcop_surroundings *around, uint64_t *hash,
                       dcop_arena *arena, dcop_error *error) {
    recipe->arguments = "";
    for (size_t i = 0; i < around->plugin_count; i++) {
        if (around->plugins[i].algorithm == recipe->method.algorithm &&
            !take_plugin(recipe, &around->plugins[i], hash, arena, error)) {
            return false;
        }
    }
    const dcop_network_kind *network = recipe->procedure.network;
    const char *key = network ? network->file_setting : NULL;
    const char *path = key ? dcop_setting_text(&recipe->settings, key) : NULL;
    return !path || dcop_take_input(&recipe->inputs, key, NULL, path, hash, arena, error);
}

/* A planner that only times its candidates does so on the simulator's stand-in. */
static bool take_version(dcop_recipe *recipe, dcop_surroundings *around, dcop_arena *arena,
                         dcop_error *error) {
    const dcop_procedure *procedure = &recipe->procedure;
    bool runs_agents =
        procedure->algorithm || (procedure->tree_uses_network && !procedure->planner->timed_with);
    if (!runs_agents || !procedure->network->version) {
        return true;
    }
    if (!*around->simulator_version.text &&
        !procedure->network->version(&around->simulator_version, error)) {
        return false;
    }
    recipe->simulator_version = dcop_arena_text(arena, around->simulator_version.text);
    return recipe->simulator_version || dcop_fail_memory(error);
}

bool dcop_recipe_make(dcop_recipe *recipe, const dcop_entry *const entries[4],
                      dcop_surroundings *around, dcop_arena *arena, dcop_error *error) {
    dcop_settings given = {0};
    bool ok = true;
    recipe->swept = "";
    recipe->only_for_sample = entries[3]->only_for_sample;
    for (int i = 0; ok && i < 4; i++) {
        recipe->swept = dcop_join_texts(arena, recipe->swept, " ", entries[i]->swept);
        ok = dcop_settings_merge(&given, &entries[i]->settings, error);
    }
    recipe->method = (dcop_method){.algorithm = entries[1]->algorithm,
                                   .planner = entries[2]->planner,
                                   .network = entries[3]->network,
                                   .settings = &given,
                                   .replay = true,
                                   .find_guarantee = dcop_guarantee};
    ok = ok && dcop_method_resolve(&recipe->method, &recipe->procedure, &recipe->settings, error);
    recipe->method.settings = &recipe->settings;
    dcop_settings_free(&given);

    uint64_t hash = 0;
    if (!ok || !take_files(recipe, around, &hash, arena, error) ||
        !take_version(recipe, around, arena, error)) {
        return false;
    }
    make_keys(recipe, hash);
    describe(recipe, arena);
    return true;
}
