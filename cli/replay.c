#include "traces/replay.h"
#include "formats/formats.h"
#include "frame/timing.h"

static bool rescale_distances(const invocation *call, dcop_trace *trace, dcop_settings *resolved,
                              dcop_error *error) {
    const dcop_option scale[] = {*dcop_option_find(dcop_file_options, "ms-per-metre"), {0}};
    if (!dcop_setting_text(&call->settings, scale->name)) {
        return true;
    }
    bool ok = dcop_settings_resolve(scale, &call->settings, resolved, error);
    trace->layout.ms_per_metre = dcop_setting_real(resolved, scale->name);
    return ok;
}

static bool report(const invocation *call, const dcop_timed_run *run, dcop_error *error) {
    const char *warning = NULL;
    if (!run->trace->order_independent) {
        warning = "this algorithm depends on the order of arrivals, so a replay on another network "
                  "than its own is approximate; 'dcopnet solve' runs it live";
    }
    json_t *answer = json_object();
    put_text(answer, "algorithm", run->trace->algorithm);
    if (!put_timing(call, answer, run, warning, error)) {
        json_decref(answer);
        return false;
    }
    put_integer(answer, "seed", (int64_t)call->seed);
    put_settings(answer, run->settings);
    return print_answer(call, answer, " seed settings warning ", error);
}

static bool replay(const invocation *call, dcop_error *error) {
    static const dcop_option scale[] = {{.name = "ms-per-metre"}, {0}};
    dcop_method method;
    if (!choose_method(call, &method, error) ||
        !dcop_settings_check(&call->settings,
                             (const dcop_option *[]){method.network->options, scale}, 2, error)) {
        return false;
    }
    dcop_trace trace;
    dcop_settings resolved = {0};
    dcop_outcome outcome = {0};
    bool ok = dcop_trace_read(call->operands.items[0], &trace, error) &&
              rescale_distances(call, &trace, &resolved, error) &&
              dcop_replay(&trace, &method, &resolved, &outcome, error) &&
              report(call, &(dcop_timed_run){&trace, &outcome, method.network, &resolved}, error);
    dcop_outcome_free(&outcome);
    dcop_settings_free(&resolved);
    dcop_trace_free(&trace);
    return ok;
}

const command replay_command = {
    .name = "replay",
    .operands = "TRACE",
    .summary = "Time a trace on a network",
    .flags = " network perfetto details set seed memory-limit time-limit json ",
    .least_operands = 1,
    .most_operands = 1,
    .runs_agents = true,
    .run = replay};
