#include "experiment/experiment.h"
#include "traces/trace.h"

#include <jansson.h>

/* Perfetto ties each end of an arrow to the slice that is open at that time, and cannot tell apart
 * slices that share an instant. So a step is drawn at least this long, after its agent's last step
 * and the one that caused it, and its arrows meet it halfway through that. */
enum { LEAST_STEP_NS = 4 };

typedef struct {
    FILE *out;
    const dcop_experiment *run;
    const dcop_trace *trace;
    const dcop_timeline *timeline;
    dcop_time *starts; /* for each step: where its slice starts, which may be late */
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

static void put_arrow_end(exporter *state, int step, const char *phase, int id, const char *name) {
    int node = state->trace->owners[state->timeline->steps.items[step].process];
    dcop_time inside = state->starts[step] + LEAST_STEP_NS / 2;
    put_event(state, node,
              json_pack("{ss ss ss si sf ss}", "ph", phase, "cat", "cause", "name", name, "id",
                        id + 1, "ts", microseconds(inside), "bp", "e"));
}

static void put_message(exporter *state, int id) {
    const dcop_transfer *message = &state->timeline->transfers.items[id];
    int from = state->trace->owners[state->timeline->steps.items[message->producer].process];
    if (message->arrived < 0 || from == state->trace->owners[message->to]) {
        return;
    }
    dcop_label kind = dcop_experiment_kind(state->run, message);
    put_event(state, from,
              json_pack("{ss ss ss s{si} sf s{ss sI ss}}", "ph", "b", "cat", "message", "name",
                        "in flight", "id2", "local", id, "ts", microseconds(message->sent), "args",
                        "to", state->trace->process_names[message->to], "bytes",
                        (json_int_t)message->bytes, "kind", kind.text));
    put_event(state, from,
              json_pack("{ss ss ss s{si} sf}", "ph", "e", "cat", "message", "name", "in flight",
                        "id2", "local", id, "ts", microseconds(message->arrived)));
    if (message->consumer >= 0) {
        put_arrow_end(state, message->producer, "s", id, kind.text);
        put_arrow_end(state, message->consumer, "f", id, kind.text);
    }
}

/* `free_at` has, for each node, where its last slice ends. */
static void put_step(exporter *state, int number, const dcop_transfer *cause, dcop_time *free_at) {
    const dcop_step *step = &state->timeline->steps.items[number];
    int node = state->trace->owners[step->process];
    dcop_time start = DCOP_MAX(step->start, free_at[node]);
    if (cause) {
        start = DCOP_MAX(start, state->starts[cause->producer] + LEAST_STEP_NS);
    }
    state->starts[number] = start;
    free_at[node] = DCOP_MAX(step->start + step->compute, start + LEAST_STEP_NS);

    dcop_label taken =
        cause && !cause->timer ? dcop_experiment_kind(state->run, cause) : (dcop_label){"timer"};
    put_event(state, node,
              json_pack("{ss ss ss sf sf s{ss ss}}", "ph", "X", "cat", "step", "name", step->phase,
                        "ts", microseconds(start), "dur", microseconds(free_at[node] - start),
                        "args", "variable", state->trace->process_names[step->process], "on",
                        cause ? taken.text : "start"));
}

static bool put_steps(exporter *state, dcop_arena *arena) {
    const dcop_timeline *timeline = state->timeline;
    const dcop_transfer **causes = DCOP_NEW(arena, const dcop_transfer *, timeline->steps.count);
    dcop_time *free_at = DCOP_NEW(arena, dcop_time, state->trace->layout.node_count);
    state->starts = DCOP_NEW(arena, dcop_time, timeline->steps.count);
    if (arena->failed) {
        return false;
    }
    for (size_t id = 0; id < timeline->transfers.count; id++) {
        const dcop_transfer *transfer = &timeline->transfers.items[id];
        if (transfer->consumer >= 0) {
            causes[transfer->consumer] = transfer;
        }
    }
    for (size_t step = 0; step < timeline->steps.count; step++) {
        put_step(state, (int)step, causes[step], free_at);
    }
    return true;
}

bool dcop_write_perfetto(FILE *out, const void *what, dcop_error *error) {
    const dcop_experiment *run = what;
    const dcop_trace *trace = &run->trace;
    exporter state = {
        .out = out, .run = run, .trace = trace, .timeline = &dcop_experiment_timing(run)->timeline};
    fputs("{\"displayTimeUnit\":\"ms\",\"traceEvents\":[", out);
    for (int node = 0; node < trace->layout.agent_count; node++) {
        put_event(&state, node,
                  json_pack("{ss ss s{ss}}", "ph", "M", "name", "process_name", "args", "name",
                            trace->layout.names[node]));
        put_event(&state, node,
                  json_pack("{ss ss s{ss}}", "ph", "M", "name", "thread_name", "args", "name",
                            "computing"));
    }

    dcop_arena arena = {0};
    bool ok = put_steps(&state, &arena);
    for (size_t id = 0; ok && id < state.timeline->transfers.count; id++) {
        put_message(&state, (int)id);
    }
    dcop_arena_free(&arena);
    fputs("\n]}\n", out);
    return (ok && !state.failed) || dcop_fail_memory(error);
}
