#include "algorithms/registry.h"
#include "conformance/suite.h"
#include "frame/command.h"
#include "frame/reply.h"

enum { DEFAULT_SECONDS_FOR_A_RUN = 10 };

static bool check_algorithm(const invocation *call, const dcop_algorithm *algorithm, json_t *rows) {
    dcop_candidate candidate = {.algorithm = algorithm,
                                .settings = &call->settings,
                                .memory_limit = call->memory_limit,
                                .time_limit = call->time_limit > 0 ? call->time_limit
                                                                   : DEFAULT_SECONDS_FOR_A_RUN};
    bool passed = true;
    for (const dcop_duty *duty = dcop_duties; duty->name; duty++) {
        dcop_error error;
        bool fulfils = dcop_check_duty(duty, &candidate, &error);
        json_t *row = add_row(rows);
        put_text(row, "algorithm", algorithm->name);
        put_text(row, "check", duty->name);
        put_text(row, "result", fulfils ? "passed" : "failed");
        put_text(row, "cause", fulfils ? NULL : error.message);
        passed &= fulfils;
    }
    return passed;
}

static bool check(const invocation *call, dcop_error *error) {
    const char *name =
        call->operands.count > 0 ? call->operands.items[0] : flag(call, "algorithm", NULL);
    const dcop_algorithm *named[2] = {0};
    const dcop_algorithm *const *algorithms = name ? named : call->plugins.items;
    if (!algorithms) {
        return dcop_fail(error, DCOP_BAD_USAGE, "check needs an algorithm's name, or a --plugin");
    }
    if (name) {
        named[0] = dcop_algorithm_find(name, call->plugins.items, error);
    }
    bool ok = algorithms[0];
    for (size_t i = 0; ok && algorithms[i]; i++) {
        ok = dcop_check_candidate_settings(algorithms[i], &call->settings, error);
    }
    if (!ok) {
        return false;
    }

    json_t *reply = json_object();
    json_t *rows = put_list(reply, "checks");
    bool passed = true;
    for (size_t i = 0; algorithms[i]; i++) {
        passed &= check_algorithm(call, algorithms[i], rows);
    }
    put(reply, "passed", json_boolean(passed));
    return print_reply(call, reply, "", error) &&
           (passed || dcop_fail(error, DCOP_BAD_INPUT, "some checks failed"));
}

const command check_command = {.name = "check",
                               .operands = "[ALGORITHM]",
                               .summary = "Put an algorithm, or each --plugin, through the "
                                          "conformance suite; the limits are for each run",
                               .flags = " algorithm plugin set memory-limit time-limit json ",
                               .operand_count = {0, 1},
                               .limits_jobs = true,
                               .run = check};
