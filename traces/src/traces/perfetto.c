#include "traces/perfetto.h"

#include <jansson.h>

typedef struct {
    FILE *out;
    const dcop_trace *trace;
    const dcop_timeline *timeline;
    size_t count;
    bool failed;
} exporter;

static double microseconds(dcop_time time) {
    return (double)time / 1000;
}

/* Each agent is a process with one thread. Ids start from 1, as 0 is the system's. */
static void put_event(exporter *state, int node, json_t *event) {
    state->failed |= json_object_set_new(event, "pid", json_integer(node + 1)) != 0 ||
                     json_object_set_new(event, "tid", json_integer(node + 1)) != 0;
    fputs(state->count++ ? ",\n" : "\n", state->out);
    json_dumpf(event, state->out, JSON_COMPACT | JSON_REAL_PRECISION(15));
    json_decref(event);
}

static void put_message(exporter *state, int id) {
    const dcop_transfer *message = &state->timeline->transfers.items[id];
    const dcop_step *step = &state->timeline->steps.items[message->producer];
    int from = state->trace->hosts[step->process];
    int to = state->trace->hosts[message->to];
    if (message->arrived < 0 || from == to) {
        return;
    }
    put_event(state, from,
              json_pack("{ss ss ss s{si} sf s{ss sI}}", "ph", "b", "cat", "message", "name",
                        "in flight", "id2", "local", id, "ts", microseconds(message->sent), "args",
                        "to", state->trace->process_names[message->to], "bytes",
                        (json_int_t)message->bytes));
    put_event(state, from,
              json_pack("{ss ss ss s{si} sf}", "ph", "e", "cat", "message", "name", "in flight",
                        "id2", "local", id, "ts", microseconds(message->arrived)));
    if (message->consumer >= 0) {
        put_event(state, from,
                  json_pack("{ss ss ss si sf}", "ph", "s", "cat", "cause", "name", "message", "id",
                            id + 1, "ts", microseconds(step->start + step->compute / 2)));
        put_event(state, to,
                  json_pack("{ss ss ss si sf}", "ph", "f", "cat", "cause", "name", "message", "id",
                            id + 1, "ts",
                            microseconds(state->timeline->steps.items[message->consumer].start)));
    }
}

bool dcop_write_perfetto(FILE *out, const void *what, dcop_error *error) {
    const dcop_solution *run = what;
    const dcop_trace *trace = &run->trace;
    exporter state = {out, trace, &dcop_solution_timing(run)->timeline, 0, false};
    fputs("{\"displayTimeUnit\":\"ms\",\"traceEvents\":[", out);
    for (int node = 0; node < trace->layout.agent_count; node++) {
        put_event(&state, node,
                  json_pack("{ss ss s{ss}}", "ph", "M", "name", "process_name", "args", "name",
                            trace->layout.names[node]));
        put_event(&state, node,
                  json_pack("{ss ss s{ss}}", "ph", "M", "name", "thread_name", "args", "name",
                            "computing"));
    }
    for (size_t id = 0; id < state.timeline->transfers.count; id++) {
        put_message(&state, (int)id);
    }
    for (size_t i = 0; i < state.timeline->steps.count; i++) {
        const dcop_step *step = &state.timeline->steps.items[i];
        put_event(&state, trace->hosts[step->process],
                  json_pack("{ss ss ss sf sf s{ss}}", "ph", "X", "cat", "step", "name", step->phase,
                            "ts", microseconds(step->start), "dur", microseconds(step->compute),
                            "args", "variable", trace->process_names[step->process]));
    }
    fputs("\n]}\n", out);
    return !state.failed || dcop_fail_memory(error);
}
