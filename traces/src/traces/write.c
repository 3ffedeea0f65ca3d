#include "traces/trace.h"

#include "model/geometry.h"
#include "model/moves.h"

#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Jansson gives NULL when memory runs out, and json_pack passes a NULL on. So does this. */
static json_t *append(json_t *array, json_t *item) {
    if (json_array_append_new(array, item) != 0) {
        json_decref(array);
        return NULL;
    }
    return array;
}

static json_t *real_or_nothing(bool present, double number) {
    return present ? json_real(number) : NULL;
}

/* NULL where there are none, or they could not all be read. */
static json_t *list_moves(const dcop_moves *moves, bool has_heights) {
    json_t *list = moves && !moves->fault ? json_array() : NULL;
    for (size_t i = 0; list && i < moves->count; i++) {
        dcop_move move = moves->items[i];
        list = append(list, json_pack("{si sI so* so* so* so*}", "node", move.node, "at_ns",
                                      (json_int_t)move.time, "x",
                                      real_or_nothing(!isnan(move.to.x), move.to.x), "y",
                                      real_or_nothing(!isnan(move.to.y), move.to.y), "z",
                                      real_or_nothing(has_heights && !isnan(move.to.z), move.to.z),
                                      "speed_mps",
                                      real_or_nothing(isfinite(move.speed_mps), move.speed_mps)));
    }
    return list;
}

static json_t *header(const dcop_trace *trace) {
    const dcop_layout *layout = &trace->layout;
    /* A flat trace stays at version 1, which every release reads. */
    bool has_heights = dcop_has_heights(layout) || dcop_moves_have_heights(trace->moves);
    json_t *nodes = json_array();
    json_t *links = json_array();
    json_t *processes = json_array();
    for (int i = 0; i < layout->node_count; i++) {
        dcop_point at = layout->positions ? layout->positions[i] : (dcop_point){0};
        nodes = append(nodes, json_pack("{ss so* so* so* so*}", "name", layout->names[i], "x",
                                        real_or_nothing(layout->positions, at.x), "y",
                                        real_or_nothing(layout->positions, at.y), "z",
                                        real_or_nothing(layout->positions && has_heights, at.z),
                                        "relay", i >= layout->agent_count ? json_true() : NULL));
    }
    for (size_t i = 0; i < layout->link_count; i++) {
        dcop_link link = layout->links[i];
        links = append(
            links, json_pack("{si si sI}", "a", link.a, "b", link.b, "ns", (json_int_t)link.time));
    }
    for (int i = 0; i < trace->process_count; i++) {
        processes = append(processes, json_pack("{ss si}", "name", trace->process_names[i], "node",
                                                trace->owners[i]));
    }
    return json_pack("{ss si ss sb sf sf so* so so so so*}", "format", "dcopnet-trace", "version",
                     has_heights ? DCOP_TRACE_VERSION : 1, "algorithm", trace->algorithm,
                     "order_independent", trace->order_independent, "operation_ns",
                     trace->operation_ns, "ms_per_metre", layout->ms_per_metre, "relay_range_m",
                     real_or_nothing(layout->relay_range > 0, layout->relay_range), "nodes", nodes,
                     "links", links, "processes", processes, "moves",
                     list_moves(trace->moves, has_heights));
}

static json_t *send_record(const dcop_step *step, const dcop_transfer *transfer, int id) {
    if (transfer->timer) {
        return json_pack("{si sI}", "id", id, "timer_ns", (json_int_t)transfer->delay);
    }
    bool shares = transfer->shares_transmission && id > step->first_send;
    return json_pack("{si si sI so*}", "id", id, "to", transfer->to, "bytes",
                     (json_int_t)transfer->bytes, "same_transmission", shares ? json_true() : NULL);
}

/* `next_need` chains the messages that one step needs, from `first_need`. */
static json_t *step_record(const dcop_timeline *timeline, const dcop_step *step, int first_need,
                           const int *next_need) {
    json_t *needs = json_array();
    json_t *sends = json_array();
    for (int id = first_need; id >= 0; id = next_need[id]) {
        needs = append(needs, json_integer(id));
    }
    for (int id = step->first_send; id < step->first_send + step->send_count; id++) {
        sends = append(sends, send_record(step, &timeline->transfers.items[id], id));
    }
    return json_pack("{si ss so sI so}", "process", step->process, "phase", step->phase, "needs",
                     needs, "compute_ns", (json_int_t)step->compute, "sends", sends);
}

static bool write_line(FILE *out, json_t *record) {
    char *line = json_dumps(record, JSON_COMPACT);
    if (line) {
        fprintf(out, "%s\n", line);
    }
    json_decref(record);
    bool ok = line != NULL;
    free(line);
    return ok;
}

bool dcop_trace_write(FILE *out, const void *what, dcop_error *error) {
    const dcop_trace *trace = what;
    const dcop_timeline *timeline = &trace->timeline;
    dcop_arena arena = {0};
    int *first_need = DCOP_NEW(&arena, int, timeline->steps.count);
    int *next_need = DCOP_NEW(&arena, int, timeline->transfers.count);
    bool ok = !arena.failed && write_line(out, header(trace));
    if (ok) {
        memset(first_need, -1, timeline->steps.count * sizeof *first_need);
    }
    for (int id = (int)timeline->transfers.count - 1; ok && id >= 0; id--) {
        int consumer = timeline->transfers.items[id].consumer;
        if (consumer >= 0) {
            next_need[id] = first_need[consumer];
            first_need[consumer] = id;
        }
    }
    for (size_t i = 0; ok && i < timeline->steps.count; i++) {
        ok = write_line(out,
                        step_record(timeline, &timeline->steps.items[i], first_need[i], next_need));
    }
    fprintf(out, "{\"end\":true,\"steps\":%zu}\n", timeline->steps.count);
    dcop_arena_free(&arena);
    return ok || dcop_fail_memory(error);
}
