#include "formats/graphs/colouring.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

bool dcop_colouring_named_vertex(dcop_colouring *graph, const char *name) {
    dcop_reader *reader = graph->reader;
    int colours = reader->settings.colours;
    return (colours > 0 || dcop_read_fail(reader, "this is a graph, which needs --colours K")) &&
           dcop_read_spend(reader, DCOP_CELLS_FOR_AN_ITEM, 0) &&
           dcop_build_variable(&reader->builder, name, NULL, colours) >= 0;
}

bool dcop_colouring_vertex(dcop_colouring *graph, int64_t number) {
    char name[24];
    snprintf(name, sizeof name, "%" PRId64, number);
    return dcop_colouring_named_vertex(graph, name);
}

bool dcop_colouring_edge(dcop_colouring *graph, int a, int b) {
    return DCOP_PUSH(&graph->edges, (dcop_edge){DCOP_MIN(a, b), DCOP_MAX(a, b)}) ||
           dcop_read_fail_memory(graph->reader);
}

static int compare_edges(const void *a, const void *b) {
    const dcop_edge *left = a, *right = b;
    return left->a != right->a ? left->a - right->a : left->b - right->b;
}

bool dcop_colouring_finish(dcop_colouring *graph) {
    dcop_reader *reader = graph->reader;
    reader->takes_colours = reader->takes_objective = true;
    reader->builder.maximise = dcop_read_maximises(reader, false);
    const dcop_edge *edges = graph->edges.items;
    if (graph->edges.count > 0) {
        qsort(graph->edges.items, graph->edges.count, sizeof *edges, compare_edges);
    }

    const dcop_table *table = NULL;
    int64_t loops = 0;
    for (size_t e = 0; e < graph->edges.count && !reader->builder.failed; e++) {
        if (e > 0 && compare_edges(&edges[e - 1], &edges[e]) == 0) {
            continue;
        }
        graph->distinct_edges++;
        loops += edges[e].a == edges[e].b;
        if (edges[e].a != edges[e].b) {
            dcop_rows_start_on(reader, 2, (int[]){edges[e].a, edges[e].b});
            table = table ? table : dcop_rows_unequal(reader, (dcop_decimal){1, 0});
            dcop_rows_constrain(reader, NULL, table);
        }
    }
    if (loops > 0) {
        dcop_build_note(&reader->builder,
                        "%" PRId64 " edges join a vertex to itself, and always cost 1", loops);
    }
    return dcop_build_constant(&reader->builder, (dcop_decimal){loops, 0});
}
