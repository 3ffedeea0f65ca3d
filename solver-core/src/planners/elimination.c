#include "planners/elimination.h"

#include <string.h>

/* Liu's algorithm: `tops` leads from an eliminated variable towards the root of its subtree. */
void dcop_elimination_tree(const dcop_graph *graph, const int *order, int *parents, int *scratch) {
    int *tops = scratch;
    memset(tops, -1, (size_t)graph->count * sizeof *tops);
    for (int next = 0; next < graph->count; next++) {
        int v = order[next];
        parents[v] = -1;
        tops[v] = v;
        for (int i = 0; i < graph->variables[v].neighbour_count; i++) {
            for (int below = graph->variables[v].neighbours[i];
                 tops[below] >= 0 && tops[below] != v;) {
                int top = tops[below];
                tops[below] = v;
                if (top == below) {
                    parents[below] = v;
                }
                below = top;
            }
        }
    }
}
