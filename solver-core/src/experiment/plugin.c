/* Algorithms from outside the project. */
#include "base/settings.h"
#include "dcop/solve.h"
#include "experiment/method.h"
#include "formats/text.h"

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

/* The keys of the run, the wire model, files, trees and networks when plugins were first promised
 * that no release would take a key from them. A later built-in key yields instead, so this never
 * grows. */
static const char reserved_keys[] =
    "background-flows background-mbps budget-ms budget-nclos cell-bytes clock colours "
    "congestion-control connections count-build delay delay-mean delay-spread delay-unit "
    "distributed fading fail-agents fail-at-ms fidelity frame-loss header-bytes host-timeout-s "
    "hosts integer-bytes link-spread link-time links loss message-checks mobility ms-per-metre "
    "nakagami-m objective operation-ns overtaking owners pacing-mbps parents pcap positions "
    "profile queue-packets range-m rate-control rate-mbps reliable routing rts-cts search-nodes "
    "search-steps segment-bytes sense-range-m shadowing-db speed-mps start-jitter-ms transport "
    "wire ";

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
    for (const dcop_option *own = algorithm->options; own && own->name; own++) {
        if (dcop_is_among(own->name, reserved_keys)) {
            return dcop_fail(error, DCOP_BAD_INPUT,
                             "the setting '%s' of %s is a built-in one; give it another name",
                             own->name, algorithm->name);
        }
    }
    return dcop_options_check_fields(algorithm->options, error);
}
