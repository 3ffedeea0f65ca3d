#include "tree/graph.h"

#include "base/vector.h"

#include <stdlib.h>

bool dcop_graph_open(dcop_graph *graph, const dcop_problem *problem, dcop_error *error) {
    *graph = (dcop_graph){
        .problem = problem, .count = problem->variable_count, .variables = problem->variables};
    graph->link_times = dcop_link_times_open(&problem->layout, error);
    graph->times = DCOP_NEW(&graph->arena, dcop_time *, graph->count);
    if (!graph->link_times || !graph->times) {
        return dcop_fail_memory(error);
    }
    double total = 0;
    for (int v = 0; v < graph->count; v++) {
        const dcop_variable *variable = &graph->variables[v];
        dcop_time *times = DCOP_NEW(&graph->arena, dcop_time, variable->neighbour_count);
        if (!times) {
            return dcop_fail_memory(error);
        }
        graph->times[v] = times;
        for (int i = 0; i < variable->neighbour_count; i++) {
            if (!dcop_graph_time(graph, v, variable->neighbours[i], &times[i], error)) {
                return false;
            }
            total += (double)times[i];
        }
    }
    /* With this, no sum along the graph's edges overflows. */
    return total < (double)DCOP_TIME_LIMIT ||
           dcop_fail(error, DCOP_BAD_INPUT, "the communication times add up to more than 73 years");
}

void dcop_graph_close(dcop_graph *graph) {
    dcop_link_times_close(graph->link_times);
    dcop_arena_free(&graph->arena);
}

bool dcop_graph_time(const dcop_graph *graph, int a, int b, dcop_time *time, dcop_error *error) {
    return dcop_link_time(graph->link_times, graph->variables[a].agent, graph->variables[b].agent,
                          time, error);
}

bool dcop_graph_has_edge(const dcop_graph *graph, int a, int b) {
    const dcop_variable *variable = &graph->variables[a];
    return variable->neighbour_count > 0 &&
           bsearch(&b, variable->neighbours, (size_t)variable->neighbour_count, sizeof b,
                   dcop_compare_ints);
}
