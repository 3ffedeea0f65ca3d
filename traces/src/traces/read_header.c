/* A trace's first line: its version, layout and processes. */
#include "traces/reader.h"

#include "model/builder.h"
#include "model/moves.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void read_nodes(trace_reader *reader, const json_t *nodes) {
    dcop_layout *layout = &reader->trace->layout;
    dcop_arena *arena = &reader->trace->arena;
    layout->node_count = (int)json_array_size(nodes);
    const char **names = DCOP_NEW(arena, const char *, layout->node_count);
    dcop_point *positions = DCOP_NEW(arena, dcop_point, layout->node_count);
    bool placed = json_object_get(json_array_get(nodes, 0), "x");
    for (int i = 0; dcop_trace_has_memory(reader, !arena->failed) && i < layout->node_count; i++) {
        json_t *node = json_array_get(nodes, i);
        dcop_trace_object(reader, node, "a node", " name x y z relay ");
        const char *name = dcop_trace_text(reader, node, "name", NULL);
        names[i] = dcop_arena_text(arena, name);
        positions[i].x = dcop_trace_real(reader, node, "x", -1e12, NAN);
        positions[i].y = dcop_trace_real(reader, node, "y", -1e12, NAN);
        positions[i].z = dcop_trace_real(reader, node, "z", -1e12, 0);
        if (!placed && json_object_get(node, "z")) {
            dcop_trace_fault(reader, "node '%s' has a z, and so needs x and y", name);
        }
        if (placed == (bool)isnan(positions[i].x) || placed == (bool)isnan(positions[i].y)) {
            dcop_trace_fault(reader, "node '%s': either all nodes have x and y, or none has", name);
        }
        if (!dcop_trace_flag(reader, node, "relay") && layout->agent_count++ != i) {
            dcop_trace_fault(reader, "node '%s' comes after a relay; relays go last", name);
        }
    }
    if (layout->node_count == 0) {
        dcop_trace_fault(reader, "the header lists no nodes");
    }
    layout->names = names;
    layout->positions = placed ? positions : NULL;
}

static void read_links(trace_reader *reader, const json_t *list) {
    dcop_layout *layout = &reader->trace->layout;
    dcop_link *links = DCOP_NEW(&reader->trace->arena, dcop_link, json_array_size(list));
    if (!dcop_trace_has_memory(reader, links)) {
        return;
    }
    layout->links = links;
    layout->link_count = json_array_size(list);
    for (size_t i = 0; i < layout->link_count; i++) {
        json_t *link = json_array_get(list, i);
        dcop_trace_object(reader, link, "a link", " a b ns ");
        int a = (int)dcop_trace_integer(reader, link, "a", layout->node_count - 1, TRACE_REQUIRED);
        int b = (int)dcop_trace_integer(reader, link, "b", layout->node_count - 1, TRACE_REQUIRED);
        links[i] =
            (dcop_link){DCOP_MIN(a, b), DCOP_MAX(a, b),
                        dcop_trace_integer(reader, link, "ns", DCOP_TIME_LIMIT, TRACE_REQUIRED)};
    }
    qsort(links, layout->link_count, sizeof *links, dcop_compare_links);
    for (size_t i = 0; i < layout->link_count; i++) {
        if (links[i].a == links[i].b ||
            (i > 0 && dcop_compare_links(&links[i - 1], &links[i]) == 0)) {
            dcop_trace_fault(reader, "the link between nodes %d and %d is a loop or a repeat",
                             links[i].a, links[i].b);
        }
    }
}

/* Without a list, each node that is no relay has one process. */
static void read_processes(trace_reader *reader, const json_t *list) {
    dcop_trace *trace = reader->trace;
    trace->process_count = list ? (int)json_array_size(list) : trace->layout.agent_count;
    const char **names = DCOP_NEW(&trace->arena, const char *, trace->process_count);
    int *owners = DCOP_NEW(&trace->arena, int, trace->process_count);
    for (int i = 0; dcop_trace_has_memory(reader, !trace->arena.failed) && i < trace->process_count;
         i++) {
        json_t *process = json_array_get(list, i);
        if (list && !dcop_trace_object(reader, process, "a process", " name node ")) {
            return;
        }
        owners[i] = (int)dcop_trace_integer(reader, process, "node", trace->layout.agent_count - 1,
                                            list ? TRACE_REQUIRED : i);
        names[i] = dcop_arena_text(&trace->arena, dcop_trace_text(reader, process, "name",
                                                                  trace->layout.names[owners[i]]));
    }
    trace->process_names = names;
    trace->owners = owners;
}

static void read_moves(trace_reader *reader, const json_t *list) {
    dcop_trace *trace = reader->trace;
    dcop_moves *moves = DCOP_NEW(&trace->arena, dcop_moves, 1);
    dcop_move *items = DCOP_NEW(&trace->arena, dcop_move, json_array_size(list) + 1);
    if (!list || !dcop_trace_has_memory(reader, moves && items)) {
        return;
    }
    *moves = (dcop_moves){.items = items, .count = json_array_size(list)};
    trace->moves = moves;
    for (size_t i = 0; i < moves->count; i++) {
        json_t *move = json_array_get(list, i);
        dcop_trace_object(reader, move, "a move", " node at_ns x y z speed_mps ");
        items[i] =
            (dcop_move){(int)dcop_trace_integer(reader, move, "node", trace->layout.node_count - 1,
                                                TRACE_REQUIRED),
                        dcop_trace_integer(reader, move, "at_ns", DCOP_TIME_LIMIT, TRACE_REQUIRED),
                        {dcop_trace_real(reader, move, "x", -1e12, NAN),
                         dcop_trace_real(reader, move, "y", -1e12, NAN),
                         dcop_trace_real(reader, move, "z", -1e12, NAN)},
                        dcop_trace_real(reader, move, "speed_mps", 0, INFINITY)};
        if (isfinite(items[i].speed_mps) && isnan(items[i].to.x + items[i].to.y)) {
            dcop_trace_fault(reader, "a move with a speed needs both x and y");
        }
    }
}

void dcop_trace_read_header(trace_reader *reader, json_t *header) {
    dcop_trace *trace = reader->trace;
    const char *format = json_string_value(json_object_get(header, "format"));
    if (!format || strcmp(format, "dcopnet-trace") != 0) {
        dcop_trace_fault(reader,
                         "not a trace: the first line must have \"format\":\"dcopnet-trace\"");
    }
    int64_t version = dcop_trace_integer(reader, header, "version", INT32_MAX, TRACE_REQUIRED);
    if (version < 1 || version > DCOP_TRACE_VERSION) {
        dcop_trace_fault(reader,
                         "the trace has version %d, and this dcopnet reads versions 1 to %d",
                         (int)version, DCOP_TRACE_VERSION);
    }
    dcop_trace_object(reader, header, "the header",
                      " format version algorithm order_independent operation_ns ms_per_metre "
                      "relay_range_m nodes links processes moves ");
    trace->algorithm =
        dcop_arena_text(&trace->arena, dcop_trace_text(reader, header, "algorithm", "unknown"));
    trace->order_independent = dcop_trace_flag(reader, header, "order_independent");
    trace->operation_ns = dcop_trace_real(reader, header, "operation_ns", 0, 0);
    trace->layout.ms_per_metre = dcop_trace_real(reader, header, "ms_per_metre", 0, 1);
    trace->layout.relay_range = dcop_trace_real(reader, header, "relay_range_m", 0, 0);
    read_nodes(reader, dcop_trace_list(reader, header, "nodes"));
    if (!reader->failed) {
        read_links(reader, dcop_trace_list(reader, header, "links"));
        read_processes(reader, dcop_trace_list(reader, header, "processes"));
        read_moves(reader, dcop_trace_list(reader, header, "moves"));
    }
}
