/* Writes a problem to the file of --output, for convert and generate. */
#include "formats/formats.h"
#include "frame/load.h"
#include "frame/reply.h"

#include <string.h>

bool check_output(const invocation *call, dcop_error *error) {
    const char *path = flag(call, "output", NULL);
    return path ? dcop_check_problem_path(path, error)
                : dcop_fail(error, DCOP_BAD_USAGE, "name the file to write with -o OUT");
}

bool save_problem(const invocation *call, const dcop_problem *problem, dcop_error *error) {
    const char *path = flag(call, "output", "-");
    dcop_warnings warnings = {0};
    if (!dcop_problem_write(problem, path, &warnings, error)) {
        return false;
    }
    for (int i = 0; i < warnings.count; i++) {
        tell("warning", warnings.texts[i]);
    }
    if (!call->json || strcmp(path, "-") == 0) {
        return true;
    }
    json_t *reply = json_object();
    put_text(reply, "output", path);
    put_integer(reply, "agents", problem->layout.agent_count);
    put_integer(reply, "variables", problem->variable_count);
    put_integer(reply, "constraints", problem->constraint_count);
    put_notes(reply, problem);
    json_t *list = put_list(reply, "warnings");
    for (int i = 0; i < warnings.count; i++) {
        json_array_append_new(list, json_string(warnings.texts[i]));
    }
    return print_reply(call, reply, "", error);
}
