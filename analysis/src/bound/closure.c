#include "bound/closure.h"

#include <math.h>
#include <stdlib.h>

#define NEGLIGIBLE 1e-11

int dcop_closure_add(dcop_closure *graph, double weight) {
    graph->failed |= !DCOP_PUSH(&graph->nodes, (dcop_closure_node){.weight = weight});
    return (int)graph->nodes.count - 1;
}

static void add_arc(dcop_closure *graph, int from, int to) {
    graph->failed =
        graph->failed ||
        !DCOP_PUSH(&graph->arcs, (dcop_closure_arc){to, graph->nodes.items[from].first_arc, 0});
    if (!graph->failed) {
        graph->nodes.items[from].first_arc = (int)graph->arcs.count;
    }
}

/* Arcs come in pairs: an odd one without limit, and an even one that can undo its flow. */
void dcop_closure_require(dcop_closure *graph, int from, int to) {
    add_arc(graph, from, to);
    add_arc(graph, to, from);
}

static double *flow_of(const dcop_closure *graph, int arc) {
    return &graph->arcs.items[(arc - 1) & ~1].flow;
}

static int tail_of(const dcop_closure *graph, int arc) {
    return graph->arcs.items[(arc - 1) ^ 1].to;
}

/* Moves as much weight as it can along the last search's path, from a node that has some to `end`,
 * which lacks some. False if it moved none. */
static bool augment(dcop_closure *graph, int end) {
    dcop_closure_node *nodes = graph->nodes.items;
    double amount = -nodes[end].weight;
    int start = end;
    for (; nodes[start].came_by; start = tail_of(graph, nodes[start].came_by)) {
        amount =
            nodes[start].came_by % 2 ? amount : fmin(amount, *flow_of(graph, nodes[start].came_by));
    }
    amount = fmin(amount, nodes[start].weight);

    for (int at = end; at != start; at = tail_of(graph, nodes[at].came_by)) {
        *flow_of(graph, nodes[at].came_by) += nodes[at].came_by % 2 ? amount : -amount;
    }
    nodes[start].weight -= amount;
    nodes[end].weight += amount;
    return amount > 0;
}

/* Chooses every node that can be reached from one with weight left, and gives their number. */
static size_t search(dcop_closure *graph) {
    dcop_closure_node *nodes = graph->nodes.items;
    int *queue = graph->queue.items;
    size_t end = 0;
    for (size_t i = 0; i < graph->nodes.count; i++) {
        nodes[i].came_by = 0;
        nodes[i].chosen = nodes[i].weight > NEGLIGIBLE;
        if (nodes[i].chosen) {
            queue[end++] = (int)i;
        }
    }

    for (size_t next = 0; next < end; next++) {
        for (int arc = nodes[queue[next]].first_arc; arc; arc = graph->arcs.items[arc - 1].next) {
            int to = graph->arcs.items[arc - 1].to;
            if (!nodes[to].chosen && (arc % 2 || *flow_of(graph, arc) > NEGLIGIBLE)) {
                nodes[to].chosen = true;
                nodes[to].came_by = arc;
                queue[end++] = to;
            }
        }
    }
    return end;
}

void dcop_closure_solve(dcop_closure *graph) {
    graph->failed |= !DCOP_RESERVE(&graph->queue, graph->nodes.count);
    for (bool moved = !graph->failed; moved;) {
        moved = false;
        size_t reached = search(graph);
        for (size_t i = 0; i < reached; i++) {
            moved |= graph->nodes.items[graph->queue.items[i]].weight < -NEGLIGIBLE &&
                     augment(graph, graph->queue.items[i]);
        }
    }
}

void dcop_closure_clear(dcop_closure *graph) {
    graph->nodes.count = graph->arcs.count = 0;
}

void dcop_closure_free(dcop_closure *graph) {
    free(graph->nodes.items);
    free(graph->arcs.items);
    free(graph->queue.items);
}
