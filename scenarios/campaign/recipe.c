/* An algorithm, a tree and a network with their settings: their hashes, labels and command. */
#include "algorithms/registry.h"
#include "base/random.h"
#include "campaign/plan.h"
#include "runtime/wire.h"
#include "traces/replay.h"

static void choose_method(dcop_recipe *recipe, const dcop_entry *const parts[4],
                          const dcop_settings *given) {
    dcop_method *method = &recipe->method;
    *method = (dcop_method){.algorithm = parts[1]->algorithm, .settings = given};
    if (!method->algorithm || method->algorithm->traits & DCOP_NEEDS_TREE) {
        method->planner = parts[2]->planner;
    }
    if (method->algorithm || dcop_planner_uses_network(method->planner, given)) {
        recipe->network = method->network = parts[3]->network;
    }
    if (method->algorithm && dcop_replay_is_exact(method)) {
        method->replay_network = method->network;
        method->network = &dcop_distance_network;
    }
}

static void add_network(dcop_parts *parts, const dcop_network_kind *network) {
    if (network) {
        parts->items[parts->count++] =
            (dcop_part){{"network", network->name, network->revision}, network->options, false};
    }
}

static dcop_parts parts_of(const dcop_method *method, bool from_plugin) {
    dcop_parts parts = {
        {{{.name = "run"}, dcop_run_options, false}, {{.name = "wire"}, dcop_wire_options, false}},
        2};
    const dcop_algorithm *algorithm = method->algorithm;
    const dcop_planner *planner = method->planner;
    if (algorithm) {
        parts.items[parts.count++] = (dcop_part){
            {"algorithm", algorithm->name, algorithm->revision}, algorithm->options, from_plugin};
    }
    if (planner) {
        parts.items[parts.count++] =
            (dcop_part){{"tree", planner->name, planner->revision}, planner->options, false};
    }
    add_network(&parts, method->network);
    add_network(&parts, method->replay_network);

    /* A planner that times its candidates does so by dry runs of DPOP, on the stand-in if the
     * network has one. */
    const dcop_network_kind *timed =
        method->replay_network ? method->replay_network : method->network;
    if (planner && planner->uses_network) {
        parts.items[parts.count++] =
            (dcop_part){.revision = {"algorithm", dcop_dpop.name, dcop_dpop.revision}};
        if (timed && timed->stand_in) {
            parts.items[parts.count++] = (dcop_part){
                .revision = {"network", timed->stand_in->name, timed->stand_in->revision}};
        }
    }
    return parts;
}

/* The solve does not depend on the network that replays it, unless its tree does. */
static bool hash_solve(dcop_recipe *recipe, uint64_t hash, dcop_error *error) {
    dcop_method solving = recipe->method;
    if (!dcop_planner_uses_network(solving.planner, &recipe->settings)) {
        solving.replay_network = NULL;
    }
    dcop_settings resolved = {0};
    bool ok = dcop_method_resolve(&solving, &resolved, error);
    hash = dcop_hash_text(hash, solving.algorithm ? solving.algorithm->name : "");
    hash = dcop_hash_text(hash, solving.planner ? solving.planner->name : "");
    hash = dcop_hash_text(hash, solving.network ? solving.network->name : "");
    hash = dcop_hash_text(hash, solving.replay_network ? solving.replay_network->name : "");
    dcop_parts parts = parts_of(&solving, recipe->from_plugin);
    recipe->solve_hash = dcop_key_of(hash, &parts, &resolved);
    dcop_settings_free(&resolved);
    return ok;
}

/* Adds a part to the command, and gives its label. */
static const char *add_part(dcop_recipe *recipe, dcop_arena *arena, const char *flag,
                            const char *name, const dcop_option *options) {
    const char *named = dcop_join_texts(arena, flag, " ", dcop_shell_word(arena, name));
    recipe->arguments = dcop_with_flags(
        arena, dcop_join_texts(arena, recipe->arguments, " ", named), options, &recipe->settings);
    return dcop_with_changes(arena, name, options, &recipe->settings);
}

static void describe(dcop_recipe *recipe, dcop_arena *arena) {
    const dcop_method *method = &recipe->method;
    if (method->algorithm) {
        recipe->algorithm_label = add_part(recipe, arena, "--algorithm", method->algorithm->name,
                                           method->algorithm->options);
    }
    if (method->planner) {
        recipe->tree_label =
            add_part(recipe, arena, "--tree", method->planner->name, method->planner->options);
    }
    if (recipe->network) {
        recipe->network_label =
            add_part(recipe, arena, "--network", recipe->network->name, recipe->network->options);
    }
    /* The distance network also gives a replayed run its simulated_ms, but only `ns3` takes its
     * keys on a command line. */
    bool simulates = method->replay_network && method->replay_network != method->network;
    const dcop_option *common[] = {dcop_run_options, dcop_wire_options,
                                   simulates ? method->network->options : NULL};
    recipe->run_label = "";
    for (size_t i = 0; i < DCOP_COUNT(common); i++) {
        recipe->run_label =
            dcop_with_changes(arena, recipe->run_label, common[i], &recipe->settings);
        if (i < 2 || recipe->network == &dcop_ns3_network) {
            recipe->arguments =
                dcop_with_flags(arena, recipe->arguments, common[i], &recipe->settings);
        }
    }
    recipe->json = dcop_settings_json(arena, &recipe->settings);
}

/* A plugin that is built again is another algorithm. */
static bool take_plugin(dcop_recipe *recipe, dcop_plugin_files plugins, uint64_t *hash,
                        dcop_arena *arena, dcop_error *error) {
    recipe->arguments = "";
    for (size_t i = 0; i < plugins.count; i++) {
        if (plugins.algorithms[i] == recipe->method.algorithm) {
            const char *path = dcop_hash_file(plugins.paths[i], hash, arena, error);
            if (!path) {
                return false;
            }
            recipe->from_plugin = true;
            recipe->arguments =
                dcop_join_texts(arena, "--plugin", " ", dcop_shell_word(arena, path));
        }
    }
    return true;
}

bool dcop_recipe_make(dcop_recipe *recipe, const dcop_entry *const parts[4],
                      dcop_plugin_files plugins, dcop_arena *arena, dcop_error *error) {
    dcop_settings given = {0};
    bool ok = true;
    for (int i = 0; ok && i < 4; i++) {
        ok = dcop_settings_merge(&given, &parts[i]->settings, error);
    }
    uint64_t hash = 0;
    ok = ok && dcop_settings_resolve(parts[2]->planner->options, &given, &given, error);
    choose_method(recipe, parts, &given);
    ok = ok && dcop_method_resolve(&recipe->method, &recipe->settings, error) &&
         take_plugin(recipe, plugins, &hash, arena, error) && hash_solve(recipe, hash, error);
    dcop_settings_free(&given);
    recipe->method.settings = &recipe->settings;
    if (ok) {
        hash = dcop_hash_text(recipe->solve_hash, recipe->network ? recipe->network->name : "");
        recipe->parts = parts_of(&recipe->method, recipe->from_plugin);
        recipe->hash = dcop_key_of(hash, &recipe->parts, &recipe->settings);
        describe(recipe, arena);
    }
    return ok;
}
