#include "experiment/plugin.h"

#include "base/settings.h"
#include "dcop/solve.h"
#include "formats/formats.h"
#include "network/registry.h"
#include "planners/registry.h"
#include "tables/wire.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

const dcop_plugin_entry *dcop_plugin_load(const char *path, dcop_error *error) {
    /* Without a slash, dlopen would search the system's libraries. */
    char place[PATH_MAX];
    snprintf(place, sizeof place, "%s%s", strchr(path, '/') ? "" : "./", path);
    void *library = dlopen(place, RTLD_NOW);
    if (!library) {
        dcop_error_set(error, DCOP_BAD_INPUT, "cannot load the plugin: %s", dlerror());
        return NULL;
    }

    const dcop_plugin_entry *entry = dlsym(library, "dcop_plugin");
    if (!entry) {
        dcop_error_at(error, path, 0, "no algorithm here; its source needs DCOP_PLUGIN(algorithm)");
    }
    return entry;
}

static bool check_apart(const dcop_algorithm *algorithm, const dcop_option *others,
                        const char *kind, const char *name, dcop_error *error) {
    for (const dcop_option *own = algorithm->options; own && own->name; own++) {
        if (dcop_option_find(others, own->name)) {
            return dcop_fail(error, DCOP_BAD_INPUT,
                             "the setting '%s' of %s is already one of %s %s; give it another name",
                             own->name, algorithm->name, kind, name);
        }
    }
    return true;
}

bool dcop_check_option_names(const dcop_algorithm *algorithm, dcop_error *error) {
    bool ok = check_apart(algorithm, dcop_run_options, "every", "run", error) &&
              check_apart(algorithm, dcop_wire_options, "the", "wire model", error) &&
              check_apart(algorithm, dcop_file_options, "problem", "files", error);
    for (const dcop_planner *const *planner = dcop_planners; ok && *planner; planner++) {
        ok = check_apart(algorithm, (*planner)->options, "the tree", (*planner)->name, error);
    }
    for (const dcop_network_kind *const *kind = dcop_networks; ok && *kind; kind++) {
        ok = check_apart(algorithm, (*kind)->options, "the network", (*kind)->name, error);
    }
    return ok;
}

bool dcop_plugin_algorithm(const dcop_plugin_entry *entry, dcop_algorithm *algorithm,
                           dcop_error *error) {
    if (entry->interface != DCOP_PLUGIN_INTERFACE) {
        return dcop_fail(error, DCOP_BAD_INPUT,
                         "the plugin was built against the headers of %s dcopnet; build it again "
                         "against this one's",
                         entry->interface < DCOP_PLUGIN_INTERFACE ? "an older" : "a newer");
    }
    *algorithm = *entry->algorithm;

    if (!algorithm->name || !algorithm->start || !algorithm->message) {
        return dcop_fail(error, DCOP_BAD_INPUT, "an algorithm needs a name, `start` and `message`");
    }
    return dcop_check_option_names(algorithm, error);
}
