/* Lists of edges, and connected G(n, M) graphs. */
#include "base/random.h"
#include "generators/generator.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Drawing whole graphs until one is connected stops after this many, or this many edges. */
enum { MOST_DRAWS = 1000, MOST_DRAWN_EDGES = 500000 };

typedef struct {
    dcop_generator *generator;
    int vertices;
    size_t edges, slot_count;
    uint64_t *slots; /* a hash set of the edges so far */
    int *parents;    /* of the union-find forest */
} drawing;

bool dcop_gen_edge(dcop_generator *generator, int a, int b) {
    assert(a != b);
    return DCOP_PUSH(&generator->edges, (dcop_edge){DCOP_MIN(a, b), DCOP_MAX(a, b)}) ||
           dcop_build_fail_memory(&generator->builder);
}

static int compare_edges(const void *a, const void *b) {
    const dcop_edge *left = a, *right = b;
    return left->a != right->a ? left->a - right->a : left->b - right->b;
}

void dcop_gen_sort_edges(dcop_generator *generator) {
    dcop_edge *edges = generator->edges.items;
    if (generator->edges.count == 0) {
        return;
    }
    qsort(edges, generator->edges.count, sizeof *edges, compare_edges);
    size_t kept = 1;
    for (size_t e = 1; e < generator->edges.count; e++) {
        if (compare_edges(&edges[kept - 1], &edges[e]) != 0) {
            edges[kept++] = edges[e];
        }
    }
    generator->edges.count = kept;
}

static void clear(drawing *graph) {
    graph->generator->edges.count = 0;
    memset(graph->slots, 0, graph->slot_count * sizeof *graph->slots);
}

/* Ignores a loop, and an edge that is there already. It cannot fail, since room for every edge has
 * been reserved. */
static void add_if_new(drawing *graph, int a, int b) {
    uint64_t key = (uint64_t)DCOP_MIN(a, b) << 32 | (uint64_t)DCOP_MAX(a, b);
    size_t slot = dcop_hash(0, key) % graph->slot_count;
    while (graph->slots[slot] && graph->slots[slot] != key) {
        slot = (slot + 1) % graph->slot_count;
    }
    if (a != b && !graph->slots[slot]) {
        graph->slots[slot] = key;
        dcop_gen_edge(graph->generator, a, b);
    }
}

static void fill(drawing *graph) {
    while (graph->generator->edges.count < graph->edges) {
        int a = dcop_gen_below(graph->generator, graph->vertices);
        add_if_new(graph, a, dcop_gen_below(graph->generator, graph->vertices));
    }
}

static int find_root(int *parents, int vertex) {
    while (parents[vertex] != vertex) {
        vertex = parents[vertex] = parents[parents[vertex]];
    }
    return vertex;
}

static bool is_connected(const drawing *graph) {
    int pieces = graph->vertices;
    for (int v = 0; v < graph->vertices; v++) {
        graph->parents[v] = v;
    }
    for (size_t e = 0; e < graph->edges; e++) {
        int a = find_root(graph->parents, graph->generator->edges.items[e].a);
        int b = find_root(graph->parents, graph->generator->edges.items[e].b);
        pieces -= a != b;
        graph->parents[a] = b;
    }
    return pieces == 1;
}

/* Aldous, "The Random Walk Construction of Uniform Spanning Trees and Uniform Labelled Trees". */
static bool add_uniform_tree(drawing *graph) {
    const int *labels = dcop_gen_shuffled(graph->generator, graph->vertices);
    for (int v = 1; labels && v < graph->vertices; v++) {
        int earlier = dcop_gen_below(graph->generator, graph->vertices);
        add_if_new(graph, labels[v], labels[DCOP_MIN(earlier, v - 1)]);
    }
    return labels;
}

/* Draws graphs until one is connected, which makes all connected graphs equally likely. If that
 * takes too long, it starts from a spanning tree, which is as fair only when the graph is that
 * tree. */
static bool draw(drawing *graph) {
    bool tree = graph->edges + 1 == (size_t)graph->vertices;
    size_t draws = tree ? 0 : DCOP_MIN(MOST_DRAWS, MOST_DRAWN_EDGES / graph->edges + 1);
    for (size_t i = 0; i < draws; i++) {
        fill(graph);
        if (is_connected(graph)) {
            return true;
        }
        clear(graph);
    }
    if (!add_uniform_tree(graph)) {
        return false;
    }
    fill(graph);
    return tree || dcop_build_note(&graph->generator->builder,
                                   "graphs this sparse are rarely connected, so this one is a "
                                   "uniform spanning tree with random edges added");
}

static bool count_edges(drawing *graph) {
    dcop_generator *generator = graph->generator;
    const dcop_common_settings *common = &generator->common;
    double n = graph->vertices, size = generator->common.domain;
    double wanted =
        common->degree >= 0 ? common->degree * n / 2 : common->density * n * (n - 1) / 2;
    /* Halves round up. 0.7 x 45 is 31.5, but in binary it comes out just below that. */
    wanted = round(wanted + 1e-9);
    if (wanted > n * (n - 1) / 2) {
        return dcop_gen_refuse(generator, "degree must be below the number of agents");
    }
    if (wanted < n - 1) {
        dcop_build_note(&generator->builder,
                        "%.0f constraints cannot connect %.0f agents, so there are %.0f", wanted, n,
                        n - 1);
        wanted = n - 1;
    }
    graph->edges = (size_t)wanted;
    return dcop_gen_check_size(generator, wanted, wanted * size * size);
}

bool dcop_gen_connected_graph(dcop_generator *generator) {
    drawing graph = {.generator = generator, .vertices = generator->common.agents};
    if (!count_edges(&graph)) {
        return false;
    }
    dcop_gen_identify(generator, graph.vertices);
    dcop_gen_identify(generator, graph.edges);
    dcop_gen_stream(generator, "graph");
    graph.slot_count = 2 * graph.edges + 1;
    graph.slots = dcop_gen_alloc(generator, graph.slot_count, sizeof *graph.slots);
    graph.parents = dcop_gen_alloc(generator, graph.vertices, sizeof *graph.parents);
    if (!graph.slots || !graph.parents || !DCOP_RESERVE(&generator->edges, graph.edges) ||
        !draw(&graph)) {
        return false;
    }
    dcop_gen_sort_edges(generator);
    return true;
}
