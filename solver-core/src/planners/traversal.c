#include "planners/traversal.h"

#include "base/vector.h"

#include <stdlib.h>

enum { UNVISITED = -2 };

typedef struct {
    double score;
    int variable, parent;
} candidate;

typedef struct {
    const dcop_graph *graph;
    const int *ranks; /* or NULL */
    dcop_standing *standings;
    int *parents;
    candidate *stack;
    size_t height;
} traversal;

double dcop_score_of(dcop_score score, dcop_standing standing) {
    switch (score) {
    case DCOP_WEIGHTED_SUM:
        return (double)standing.open_time;
    case DCOP_WEIGHTED_AVERAGE:
        return standing.open_count ? (double)standing.open_time / standing.open_count : 0;
    case DCOP_UNWEIGHTED_SUM:
        return standing.open_count;
    default:
        return standing.degree;
    }
}

static int compare_candidates(const void *a, const void *b) {
    const candidate *left = a;
    const candidate *right = b;
    if (left->score != right->score) {
        return left->score < right->score ? -1 : 1;
    }
    return left->variable - right->variable;
}

static void push(traversal *walk, dcop_score score, int variable, int parent) {
    double value =
        walk->ranks ? walk->ranks[variable] : dcop_score_of(score, walk->standings[variable]);
    walk->stack[walk->height++] = (candidate){value, variable, parent};
}

/* Pushes the variable's open neighbours, with the best on top. They need ranking only once: one
 * that is still open when the walk returns has no neighbour in the subtree just finished, so its
 * score has not changed. */
static void visit(traversal *walk, int variable, dcop_score score) {
    const dcop_variable *visited = &walk->graph->variables[variable];
    size_t first = walk->height;
    for (int i = 0; i < visited->neighbour_count; i++) {
        int neighbour = visited->neighbours[i];
        if (walk->parents[neighbour] == UNVISITED) {
            walk->standings[neighbour].open_count--;
            walk->standings[neighbour].open_time -= walk->graph->times[variable][i];
            push(walk, score, neighbour, variable);
        }
    }
    qsort(walk->stack + first, walk->height - first, sizeof(candidate), compare_candidates);
}

static bool traverse(const dcop_graph *graph, const int *ranks, dcop_score root, dcop_score child,
                     int *parents) {
    dcop_arena arena = {0};
    size_t arcs = 0;
    for (int v = 0; v < graph->count; v++) {
        arcs += (size_t)graph->variables[v].neighbour_count;
    }
    traversal walk = {.graph = graph,
                      .ranks = ranks,
                      .parents = parents,
                      .standings = DCOP_NEW(&arena, dcop_standing, graph->count),
                      .stack = DCOP_NEW(&arena, candidate, graph->count + arcs / 2)};

    /* Every variable is a candidate for root, so that each piece of the graph gets one. */
    bool ok = !arena.failed;
    for (int v = 0; ok && v < graph->count; v++) {
        int degree = graph->variables[v].neighbour_count;
        walk.standings[v] = (dcop_standing){.degree = degree, .open_count = degree};
        for (int i = 0; i < degree; i++) {
            walk.standings[v].open_time += graph->times[v][i];
        }
        parents[v] = UNVISITED;
        push(&walk, root, v, -1);
    }
    if (ok) {
        qsort(walk.stack, walk.height, sizeof(candidate), compare_candidates);
    }

    while (walk.height > 0) {
        candidate best = walk.stack[--walk.height];
        if (parents[best.variable] == UNVISITED) {
            parents[best.variable] = best.parent;
            visit(&walk, best.variable, child);
        }
    }
    dcop_arena_free(&arena);
    return ok;
}

bool dcop_traverse_by_scores(const dcop_graph *graph, dcop_score root, dcop_score child,
                             int *parents) {
    return traverse(graph, NULL, root, child, parents);
}

bool dcop_traverse_by_rank(const dcop_graph *graph, const int *ranks, int *parents) {
    return traverse(graph, ranks, DCOP_DEGREE, DCOP_DEGREE, parents);
}
