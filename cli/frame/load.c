/* Loads what the command line names: a problem file, or a plugin. */
#include "algorithms/registry.h"
#include "formats/formats.h"
#include "frame/command.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

enum { MOST_TABLES = 16 };

dcop_problem *load_problem(const invocation *call, const dcop_option *const *tables, size_t count,
                           dcop_error *error) {
    const dcop_option *all[MOST_TABLES] = {dcop_file_options};
    for (size_t i = 0; i < count && i + 1 < MOST_TABLES; i++) {
        all[i + 1] = tables[i];
    }
    if (!dcop_settings_check(&call->settings, all, MOST_TABLES, error)) {
        return NULL;
    }
    dcop_problem *problem =
        dcop_problem_read(call->operands.items[0], &call->settings, call->seed, error);
    for (int i = 0; problem && i < problem->note_count; i++) {
        tell("note", problem->notes[i]);
    }
    return problem;
}

/* A newer interface only adds fields at the end of dcop_algorithm. So a copy of an older plugin's
 * struct, with the rest zeroed, is an algorithm of today. */
static const dcop_algorithm *algorithm_of(const char *path, const dcop_plugin_entry *entry,
                                          dcop_arena *arena, dcop_error *error) {
    static const size_t sizes[DCOP_PLUGIN_INTERFACE + 1] = {
        [1] = offsetof(dcop_algorithm, revision), [2] = sizeof(dcop_algorithm)};
    if (!entry) {
        dcop_error_at(error, path, 0, "no algorithm here; its source needs DCOP_PLUGIN(algorithm)");
        return NULL;
    }
    if (entry->interface < 1 || entry->interface > DCOP_PLUGIN_INTERFACE) {
        dcop_error_at(error, path, 0,
                      "built against the headers of another dcopnet; build it again");
        return NULL;
    }
    dcop_algorithm *algorithm = DCOP_NEW(arena, dcop_algorithm, 1);
    if (!algorithm) {
        (void)dcop_fail_memory(error);
        return NULL;
    }
    return memcpy(algorithm, entry->algorithm, sizes[entry->interface]);
}

static bool check_plugin(const char *path, const dcop_algorithm *algorithm, const invocation *call,
                         dcop_error *error) {
    if (!algorithm->name || !algorithm->start || !algorithm->message) {
        return dcop_fail_at(error, path, 0, "an algorithm needs a name, `start` and `message`");
    }
    return !dcop_algorithm_find(algorithm->name, call->plugins.items, error) ||
           dcop_fail_at(error, path, 0, "there already is an algorithm named '%s'",
                        algorithm->name);
}

bool load_plugin(const char *path, invocation *call, dcop_error *error) {
    char place[PATH_MAX]; /* without a slash, dlopen would search the system's libraries */
    snprintf(place, sizeof place, "%s%s", strchr(path, '/') ? "" : "./", path);
    void *library = dlopen(place, RTLD_NOW);
    if (!library) {
        return dcop_fail(error, DCOP_BAD_INPUT, "cannot load the plugin: %s", dlerror());
    }
    const dcop_algorithm *algorithm =
        algorithm_of(path, dlsym(library, "dcop_plugin"), &call->arena, error);
    if (!algorithm || !check_plugin(path, algorithm, call, error)) {
        return false;
    }
    if (!DCOP_RESERVE(&call->plugins, call->plugins.count + 2) ||
        !DCOP_PUSH(&call->plugin_paths, path)) {
        return dcop_fail_memory(error);
    }
    call->plugins.items[call->plugins.count++] = algorithm;
    call->plugins.items[call->plugins.count] = NULL;
    return true;
}
