#include "frame/timing.h"

static bool report(const invocation *call, const dcop_experiment *experiment, dcop_error *error) {
    const dcop_run_result *result = &experiment->solve;
    double nanoseconds = 0;
    for (size_t i = 0; i < result->phases.count; i++) {
        for (int node = 0; node < experiment->problem->layout.node_count; node++) {
            nanoseconds += (double)result->phases.items[i].compute[node];
        }
    }
    if (nanoseconds < 10 * DCOP_MILLISECOND) {
        tell("warning",
             "the agents computed for under 10 ms; a larger problem gives a steadier figure");
    }

    json_t *reply = json_object();
    put_text(reply, "algorithm", experiment->effective.algorithm->name);
    put_integer(reply, "operations", result->operations);
    put_number(reply, "compute_ms", nanoseconds / DCOP_MILLISECOND);
    put_number(reply, "operation_ns", nanoseconds / (double)result->operations);
    return print_reply(call, reply, "", error);
}

static bool calibrate(const invocation *call, dcop_error *error) {
    dcop_method method;
    if (!choose_method(call, &method, error)) {
        return false;
    }
    dcop_settings settings = {0};
    method.settings = &settings;
    bool ok = dcop_settings_merge(&settings, &call->settings, error) &&
              dcop_settings_set(&settings, "clock", "measured", error) &&
              run_experiment(call, &method, report, error);
    dcop_settings_free(&settings);
    return ok;
}

const command calibrate_command = {
    .name = "calibrate",
    .operands = "FILE",
    .summary = "Measure this machine's time for one operation, to give to --set operation-ns",
    .flags = " algorithm tree plugin json" FILE_FLAGS,
    .operand_count = {1, 1},
    .runs_agents = true,
    .run = calibrate};
