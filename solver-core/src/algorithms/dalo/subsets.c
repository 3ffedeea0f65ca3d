#include "algorithms/dalo/subsets.h"

/* Takes the candidate at `place`. Those before it are in the set or were passed over for good. */
static bool extend(dcop_subsets *subsets, int size, int place, int end) {
    int vertex = subsets->members[size++] = subsets->candidates[place];
    bool going = subsets->visit(subsets, size);
    if (size == subsets->most) {
        return going;
    }
    int new_end = end;
    for (int i = 0; i < subsets->graph[vertex].count; i++) {
        int neighbour = subsets->graph[vertex].items[i];
        if (!subsets->barred[neighbour]) {
            subsets->barred[neighbour] = true;
            subsets->candidates[new_end++] = neighbour;
        }
    }
    for (int next = place + 1; going && next < new_end; next++) {
        going = extend(subsets, size, next, new_end);
    }
    while (new_end > end) {
        subsets->barred[subsets->candidates[--new_end]] = false;
    }
    return going;
}

bool dcop_list_subsets(dcop_subsets *subsets, int root) {
    bool was_barred = subsets->barred[root];
    subsets->barred[root] = true;
    subsets->candidates[0] = root;
    bool going = extend(subsets, 0, 0, 1);
    subsets->barred[root] = was_barred;
    return going;
}
