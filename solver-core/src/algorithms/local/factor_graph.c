/* What the variants of max-sum are told about the whole graph before they start. */
#include "algorithms/local/factor.h"
#include "base/vector.h"

/* The factor graph's nodes are the variables, and then the constraints. */
typedef struct {
    int *degrees; /* the edges to nodes that have not been plucked */
    int *leaves, leaf_count;
} plucking;

static void lose_edge(plucking *graph, int node) {
    if (--graph->degrees[node] == 1) {
        graph->leaves[graph->leaf_count++] = node;
    }
}

/* Plucks leaves until none is left. */
const bool *dcop_constraints_on_loops(dcop_setup *setup) {
    const dcop_problem *problem = setup->problem;
    int variables = problem->variable_count;
    int nodes = variables + problem->constraint_count;
    plucking graph = {.degrees = dcop_setup_alloc(setup, nodes, sizeof(int)),
                      .leaves = dcop_setup_alloc(setup, nodes, sizeof(int))};
    bool *is_on_loop = dcop_setup_alloc(setup, problem->constraint_count, sizeof(bool));
    if (!graph.degrees || !graph.leaves || !is_on_loop) {
        return NULL;
    }
    for (int node = 0; node < nodes; node++) {
        graph.degrees[node] = node < variables ? problem->variables[node].constraint_count
                                               : problem->constraints[node - variables].arity;
        if (graph.degrees[node] == 1) {
            graph.leaves[graph.leaf_count++] = node;
        }
    }

    while (graph.leaf_count > 0) {
        int leaf = graph.leaves[--graph.leaf_count];
        if (leaf < variables) {
            const dcop_variable *variable = &problem->variables[leaf];
            for (int c = 0; c < variable->constraint_count; c++) {
                lose_edge(&graph,
                          variables + (int)(variable->constraints[c] - problem->constraints));
            }
        } else {
            const dcop_constraint *constraint = &problem->constraints[leaf - variables];
            for (int axis = 0; axis < constraint->arity; axis++) {
                lose_edge(&graph, constraint->scope[axis]);
            }
        }
    }
    for (int c = 0; c < problem->constraint_count; c++) {
        is_on_loop[c] = graph.degrees[variables + c] > 1;
    }
    return is_on_loop;
}

int dcop_longest_rising_path(dcop_setup *setup) {
    const dcop_problem *problem = setup->problem;
    int *lengths = dcop_setup_alloc(setup, problem->variable_count, sizeof *lengths);
    if (!lengths) {
        return 0;
    }
    int longest = 1;
    for (int v = 0; v < problem->variable_count; v++) {
        const dcop_variable *variable = &problem->variables[v];
        lengths[v] = 1;
        for (int i = 0; i < variable->neighbour_count && variable->neighbours[i] < v; i++) {
            lengths[v] = DCOP_MAX(lengths[v], lengths[variable->neighbours[i]] + 1);
        }
        longest = DCOP_MAX(longest, lengths[v]);
    }
    return longest;
}
