/* The constraint graph, with the communication time of each edge. */
#pragma once

#include "base/arena.h"
#include "dcop/problem.h"
#include "model/link_times.h"

typedef struct {
    const dcop_problem *problem;
    int count;
    const dcop_variable *variables;
    dcop_time **times; /* times[v][i] is to variables[v].neighbours[i]; 0 inside an agent */
    dcop_link_times *link_times;
    dcop_arena arena;
} dcop_graph;

/* Close it even if it fails to open. */
bool dcop_graph_open(dcop_graph *graph, const dcop_problem *problem, dcop_error *error);
void dcop_graph_close(dcop_graph *graph);

/* Between any two variables, neighbours or not. */
bool dcop_graph_time(const dcop_graph *graph, int a, int b, dcop_time *time, dcop_error *error);
bool dcop_graph_has_edge(const dcop_graph *graph, int a, int b);
