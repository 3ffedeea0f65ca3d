#include "traces/critical_path.h"

#include "base/map.h"
#include "network/airtime.h"

#include <math.h>
#include <string.h>

typedef struct {
    const dcop_experiment *run;
    const dcop_timeline *timeline;
    int *causes;             /* for each step: the message that it took, or -1 */
    int *previous;           /* for each step: the step before it on its node, or -1 */
    dcop_map first_messages; /* by pair of nodes: the number of its first message, plus one */
    dcop_radio radio;
    dcop_routes *routes; /* NULL unless the network is a radio */
} tracer;

static uint64_t nodes_of(const tracer *state, const dcop_transfer *message) {
    const int *owners = state->run->trace.owners;
    return dcop_pair(owners[state->timeline->steps.items[message->producer].process],
                     owners[message->to]);
}

/* Finds each step's cause and predecessor, and the first message between each pair of nodes. */
static bool link_steps(tracer *state, dcop_arena *arena) {
    const dcop_timeline *timeline = state->timeline;
    const dcop_trace *trace = &state->run->trace;
    state->causes = DCOP_NEW(arena, int, timeline->steps.count);
    state->previous = DCOP_NEW(arena, int, timeline->steps.count);
    int *latest = DCOP_NEW(arena, int, trace->layout.node_count);
    if (arena->failed) {
        return false;
    }

    memset(latest, -1, (size_t)trace->layout.node_count * sizeof *latest);
    for (size_t step = 0; step < timeline->steps.count; step++) {
        int node = trace->owners[timeline->steps.items[step].process];
        state->causes[step] = -1;
        state->previous[step] = latest[node];
        latest[node] = (int)step;
    }

    for (int id = (int)timeline->transfers.count - 1; id >= 0; id--) {
        const dcop_transfer *message = &timeline->transfers.items[id];
        int64_t *first = dcop_map_entry(&state->first_messages, nodes_of(state, message));
        if (!first) {
            return false;
        }
        *first = id + 1;
        if (message->consumer >= 0) {
            state->causes[message->consumer] = id;
        }
    }
    return true;
}

/* The part of a message's latency that it would need even on a channel of its own. */
static dcop_time time_on_air(const tracer *state, int id) {
    const dcop_transfer *message = &state->timeline->transfers.items[id];
    dcop_time latency = message->timer ? 0 : message->arrived - message->sent;
    if (!state->routes || latency == 0) {
        return latency;
    }
    uint64_t nodes = nodes_of(state, message);
    /* The routes are those of the start. A node that was out of reach then has come nearer. */
    dcop_error unreachable;
    int hops =
        dcop_routes_hops(state->routes, (int)(nodes >> 32), (int)(uint32_t)nodes, &unreachable);
    hops = DCOP_MAX(hops, 1);
    bool opens = state->radio.transport == DCOP_TCP && !state->radio.connected_beforehand &&
                 *dcop_map_find(&state->first_messages, nodes) == id + 1;
    dcop_airtime air = dcop_airtime_of(&state->radio, 2);
    return llround(
        fmin(dcop_airtime_message(&air, (double)message->bytes, hops, opens), (double)latency));
}

/* A step starts when its message arrives or, if that is later, when its processor is free. */
static bool walk_back(const tracer *state, dcop_critical_path *path) {
    const dcop_timeline *timeline = state->timeline;
    const dcop_run_result *result = dcop_experiment_timing(state->run);
    path->total.queueing = result->runtime - result->last_step_end;
    if (path->total.queueing > 0 &&
        !DCOP_PUSH(&path->legs, (dcop_leg){.step = -1, .queueing = path->total.queueing})) {
        return false;
    }

    int step = (int)timeline->steps.count - 1;
    while (step >= 0 && timeline->steps.items[step].start + timeline->steps.items[step].compute !=
                            result->last_step_end) {
        step--;
    }
    while (step >= 0) {
        dcop_leg leg = {.step = step, .computing = timeline->steps.items[step].compute};
        int cause = state->causes[step];
        const dcop_transfer *message = cause < 0 ? NULL : &timeline->transfers.items[cause];
        if (message && message->arrived == timeline->steps.items[step].start) {
            leg.on_air = time_on_air(state, cause);
            leg.queueing = message->arrived - message->sent - leg.on_air;
            step = message->producer;
        } else {
            if (state->previous[step] < 0) {
                leg.queueing = timeline->steps.items[step].start; /* its node started late */
            }
            step = state->previous[step];
        }
        path->total.on_air += leg.on_air;
        path->total.queueing += leg.queueing;
        path->total.computing += leg.computing;
        if (leg.on_air + leg.queueing + leg.computing > 0 && !DCOP_PUSH(&path->legs, leg)) {
            return false;
        }
    }
    return true;
}

bool dcop_find_critical_path(const dcop_experiment *run, dcop_critical_path *path,
                             dcop_error *error) {
    *path = (dcop_critical_path){0};
    tracer state = {.run = run, .timeline = &dcop_experiment_timing(run)->timeline};
    if (run->network->is_radio) {
        if (!dcop_radio_read(&run->settings, &state.radio, error)) {
            return false;
        }
        state.routes = dcop_routes_open(&run->trace.layout, state.radio.range_m, error);
        /* Nodes that move may start out of everyone's range. */
        if (!state.routes && error->fault != DCOP_UNDELIVERED) {
            return false;
        }
    }
    dcop_arena arena = {0};
    bool ok = link_steps(&state, &arena) && walk_back(&state, path);
    dcop_arena_free(&arena);
    dcop_map_free(&state.first_messages);
    dcop_routes_close(state.routes);
    return ok || dcop_fail_memory(error);
}
