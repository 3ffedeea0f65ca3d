/* --expect, which a stored run's command has, so that it never gives another result in silence. */
#include "frame/outputs.h"

#include <string.h>

void point_to_reproduce(dcop_error *error) {
    dcop_error cause = *error;
    dcop_error_set(
        error, cause.fault,
        "%s; 'dcopnet reproduce DB RUN' gives the stored run from the database's own copies",
        cause.message);
}

/* `expected` is a list of ROLE:ID. A role that it lacks is not checked, as with the problem that
 * the command has just generated. */
static bool check_file(const char *role, const char *path, const char *expected,
                       dcop_error *error) {
    dcop_arena arena = {0};
    const dcop_input *input = NULL;
    bool ok = !path || !strstr(expected, role) ||
              (dcop_take_input(&input, role, NULL, path, NULL, &arena, error) &&
               (strstr(expected, dcop_join_texts(&arena, role, ":", dcop_id_of(input->id).text)) ||
                dcop_fail_at(error, path, 0,
                             "it has changed, and is not the %s file that --expect names", role)));
    dcop_arena_free(&arena);
    return ok;
}

bool check_expected_files(const invocation *call, dcop_error *error) {
    const char *expected = flag(call, "expect", NULL);
    if (!expected) {
        return true;
    }

    bool ok = check_file("problem", call->operands.items[0], expected, error);
    const char *const keys[] = {"positions", "links", "hosts"};
    for (size_t i = 0; ok && i < DCOP_COUNT(keys); i++) {
        ok = check_file(keys[i], dcop_setting_text(&call->settings, keys[i]), expected, error);
    }
    for (size_t i = 0; ok && i < call->plugin_files.count; i++) {
        const dcop_plugin_file *plugin = &call->plugin_files.items[i];
        ok = check_file("plugin", plugin->path, expected, error);
        for (const dcop_module_file *module = plugin->modules; ok && module && module->name;
             module++) {
            ok = check_file("module", module->path, expected, error);
        }
    }
    if (!ok) {
        point_to_reproduce(error);
    }
    return ok;
}
