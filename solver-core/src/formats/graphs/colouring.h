/* What the formats of graphs share: each is read as a problem of colouring its vertices. */
#pragma once

#include "formats/reader.h"

typedef struct {
    int a, b; /* variables, a <= b */
} dcop_edge;

/* Start from {reader}, and free the edges at the end. */
typedef struct {
    dcop_reader *reader;
    DCOP_VECTOR(dcop_edge) edges;
    int64_t distinct_edges; /* known after dcop_colouring_finish */
} dcop_colouring;

/* These add the next variable, with this name or named by this number. */
bool dcop_colouring_named_vertex(dcop_colouring *graph, const char *name);
bool dcop_colouring_vertex(dcop_colouring *graph, int64_t number);
bool dcop_colouring_edge(dcop_colouring *graph, int a, int b);
/* Each distinct edge costs 1 where its ends share a colour. */
bool dcop_colouring_finish(dcop_colouring *graph);
