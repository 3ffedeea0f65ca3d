/* Lists of edges, and connected G(n, M) graphs. */
#ifndef GENERATORS_GRAPH_H
#define GENERATORS_GRAPH_H

#include "generators/generator.h"

bool dcop_gen_edge(dcop_generator *generator, int a, int b);
/* Also drops the edges that stand twice. */
void dcop_gen_sort_edges(dcop_generator *generator);
/* Fills the generator's edges, ascending, by `agents` and `density` or `degree`. */
bool dcop_gen_connected_graph(dcop_generator *generator);

#endif
