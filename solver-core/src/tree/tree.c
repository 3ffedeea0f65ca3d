#include "tree/tree.h"

#include "base/units.h"
#include "base/vector.h"
#include "tables/wire.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Fills in the nodes' parents, children and levels, and the breadth-first order. `children` has
 * room for all the lists. */
static void link_nodes(dcop_tree *tree, const int *parents, int *children) {
    dcop_tree_node *nodes = tree->nodes;
    int placed = 0;
    for (int v = 0; v < tree->count; v++) {
        nodes[v].parent = parents[v];
        if (parents[v] < 0) {
            tree->order[placed++] = v;
        } else {
            nodes[parents[v]].child_count++;
        }
    }

    /* Each node gets its stretch of the room, which the next loop fills. */
    for (int v = 0; v < tree->count; v++) {
        nodes[v].children = children;
        children += nodes[v].child_count;
        nodes[v].child_count = 0;
    }
    for (int v = 0; v < tree->count; v++) {
        if (parents[v] >= 0) {
            dcop_tree_node *parent = &nodes[parents[v]];
            ((int *)parent->children)[parent->child_count++] = v;
        }
    }

    for (int next = 0; next < placed; next++) {
        const dcop_tree_node *node = &nodes[tree->order[next]];
        tree->height = node->level;
        for (int i = 0; i < node->child_count; i++) {
            nodes[node->children[i]].level = node->level + 1;
            tree->order[placed++] = node->children[i];
        }
    }
    assert(placed == tree->count); /* or else the parents have a cycle */
}

static void add_to_separator(dcop_tree *tree, int variable, int ancestor) {
    dcop_tree_node *node = &tree->nodes[variable];
    if (node->separator) {
        ((int *)node->separator)[node->separator_size] = ancestor;
    }
    node->separator_size++;
    tree->width = DCOP_MAX(tree->width, node->separator_size);
    tree->cells[variable] *= tree->problem->variables[ancestor].domain->size;
    tree->axis_values[variable] += tree->problem->variables[ancestor].domain->size;
}

/* Measures the separators, and lists them too if the nodes have room for that. A variable is in the
 * separator of every node on the way up from a neighbour below it. `latest` stops a walk that an
 * earlier one has made. */
static bool walk_separators(dcop_tree *tree) {
    int *latest = malloc(((size_t)tree->count + 1) * sizeof *latest);
    if (!latest) {
        return false;
    }
    for (int v = 0; v < tree->count; v++) {
        latest[v] = -1;
        tree->nodes[v].separator_size = 0;
        tree->cells[v] = 1;
        tree->axis_values[v] = 0;
    }

    for (int next = 0; next < tree->count; next++) {
        int ancestor = tree->order[next];
        int level = tree->nodes[ancestor].level;
        const dcop_variable *variable = &tree->problem->variables[ancestor];
        for (int i = 0; i < variable->neighbour_count; i++) {
            for (int v = variable->neighbours[i];
                 tree->nodes[v].level > level && latest[v] != ancestor; v = tree->nodes[v].parent) {
                latest[v] = ancestor;
                add_to_separator(tree, v, ancestor);
            }
        }
    }
    free(latest);
    return true;
}

static void offer_depth(dcop_tree *tree, dcop_time *depths, int above, int below, dcop_time time) {
    dcop_time depth = DCOP_MIN(depths[below] + time, DCOP_TIME_LIMIT);
    if (tree->critical[above] < 0 || depth > depths[above]) {
        depths[above] = depth;
        tree->critical[above] = below;
    }
}

/* A variable's depth is the longest way down from it, over edges to children and
 * pseudo-children. */
static bool measure_depth(dcop_tree *tree, const dcop_graph *graph, dcop_time *depths,
                          dcop_error *error) {
    memset(tree->critical, -1, (size_t)tree->count * sizeof *tree->critical);
    tree->deepest_root = -1;
    for (int next = tree->count - 1; next >= 0; next--) {
        int v = tree->order[next];
        const dcop_tree_node *node = &tree->nodes[v];
        for (int i = 0; i < graph->variables[v].neighbour_count; i++) {
            int neighbour = graph->variables[v].neighbours[i];
            if (tree->nodes[neighbour].level > node->level) {
                offer_depth(tree, depths, v, neighbour, graph->times[v][i]);
            }
        }

        dcop_time time;
        if (node->parent >= 0) {
            /* The parent need not be a neighbour. */
            if (!dcop_graph_time(graph, v, node->parent, &time, error)) {
                return false;
            }
            offer_depth(tree, depths, node->parent, v, time);
        } else if (depths[v] >= tree->depth) {
            tree->depth = depths[v];
            tree->deepest_root = v;
        }
    }
    return true;
}

static bool fill(dcop_tree *tree, const dcop_graph *graph, const int *parents, dcop_error *error) {
    dcop_arena *arena = &tree->arena;
    tree->problem = graph->problem;
    tree->count = graph->count;
    tree->nodes = DCOP_NEW(arena, dcop_tree_node, tree->count);
    tree->order = DCOP_NEW(arena, int, tree->count);
    tree->critical = DCOP_NEW(arena, int, tree->count);
    tree->cells = DCOP_NEW(arena, double, tree->count);
    tree->axis_values = DCOP_NEW(arena, double, tree->count);
    int *children = DCOP_NEW(arena, int, tree->count);
    dcop_time *depths = DCOP_NEW(arena, dcop_time, tree->count);
    if (arena->failed) {
        return dcop_fail_memory(error);
    }
    link_nodes(tree, parents, children);
    return (walk_separators(tree) || dcop_fail_memory(error)) &&
           measure_depth(tree, graph, depths, error);
}

dcop_tree *dcop_tree_from_parents(const dcop_graph *graph, const int *parents, dcop_error *error) {
    dcop_tree *tree = calloc(1, sizeof *tree);
    if (!(tree ? fill(tree, graph, parents, error) : dcop_fail_memory(error))) {
        dcop_tree_free(tree);
        return NULL;
    }
    return tree;
}

void dcop_tree_free(dcop_tree *tree) {
    if (tree) {
        dcop_arena_free(&tree->arena);
        free(tree);
    }
}

bool dcop_tree_list_separators(dcop_tree *tree, double memory_limit, dcop_error *error) {
    size_t total = 0;
    for (int v = 0; v < tree->count; v++) {
        total += (size_t)tree->nodes[v].separator_size;
    }
    double bytes = (double)total * sizeof(int);
    if (memory_limit > 0 && bytes > memory_limit) {
        return dcop_fail(error, DCOP_OUT_OF_MEMORY,
                         "the pseudo-tree has width %d, and its separators alone need %s, above "
                         "the --memory-limit of %s; try a local search, which needs no tree",
                         tree->width, dcop_size_label(bytes).text,
                         dcop_size_label(memory_limit).text);
    }

    int *members = DCOP_NEW(&tree->arena, int, total);
    for (int v = 0; members && v < tree->count; v++) {
        tree->nodes[v].separator = members;
        members += tree->nodes[v].separator_size;
    }
    return (members && walk_separators(tree)) || dcop_fail_memory(error);
}

double dcop_tree_util_bytes(const dcop_tree *tree, const dcop_wire *wire, double *largest) {
    const dcop_variable *variables = tree->problem->variables;
    double total = 0;
    *largest = 0;
    for (int v = 0; v < tree->count; v++) {
        const dcop_tree_node *node = &tree->nodes[v];
        if (node->parent >= 0 && variables[node->parent].agent != variables[v].agent) {
            double bytes =
                dcop_wire_table(wire, tree->cells[v], node->separator_size, tree->axis_values[v]);
            total += bytes;
            *largest = fmax(*largest, bytes);
        }
    }
    return total;
}
