#include "algorithms/dalo/subsets.h"

#include <assert.h>

/* Appends the vertex's neighbours that are not barred, and bars them so that they come only once.
 * Gives the new end of the candidates. */
static int add_candidates(dcop_subsets *subsets, int vertex, int end) {
    for (int i = 0; i < subsets->graph[vertex].count; i++) {
        int neighbour = subsets->graph[vertex].items[i];
        if (!subsets->barred[neighbour]) {
            subsets->barred[neighbour] = true;
            subsets->candidates[end++] = neighbour;
        }
    }
    return end;
}

static void drop_candidates(dcop_subsets *subsets, int from, int end) {
    for (int place = from; place < end; place++) {
        subsets->barred[subsets->candidates[place]] = false;
    }
}

/* Whether so many vertices can be had through the candidates from `place` on. */
static bool can_reach(dcop_subsets *subsets, int count, int place, int end) {
    int reached = end;
    for (int next = place; next < reached && reached - place < count; next++) {
        reached = add_candidates(subsets, subsets->candidates[next], reached);
    }
    drop_candidates(subsets, end, reached);
    return reached - place >= count;
}

/* Adds the candidate at `place` to the set, and lists every set that grows from there. Earlier
 * candidates are in the set or have been passed over for good, so no set comes twice. */
static bool extend(dcop_subsets *subsets, int size, int place, int end) {
    int vertex = subsets->members[size++] = subsets->candidates[place];
    bool going = subsets->visit(subsets, size);
    if (size == subsets->most) {
        return going;
    }
    int new_end = add_candidates(subsets, vertex, end);
    for (int next = place + 1;
         going && next < new_end && can_reach(subsets, subsets->least - size, next, new_end);
         next++) {
        going = extend(subsets, size, next, new_end);
    }
    drop_candidates(subsets, end, new_end);
    return going;
}

void dcop_list_subsets(dcop_subsets *subsets, int root) {
    assert(!subsets->barred[root]);
    subsets->barred[root] = true;
    subsets->candidates[0] = root;
    extend(subsets, 0, 0, 1);
    subsets->barred[root] = false;
}
