#include "planners/piece.h"

#include "base/vector.h"

#include <stdlib.h>
#include <string.h>

#define UNREACHED (-2 * DCOP_TIME_LIMIT) /* stays negative whatever time is added */

static bool fill_piece(const dcop_graph *graph, dcop_pieces *pieces, dcop_piece *piece) {
    dcop_arena *arena = &pieces->arena;
    size_t arc_count = 0;
    for (int v = 0; v < piece->count; v++) {
        arc_count += (size_t)graph->variables[piece->members[v]].neighbour_count;
    }
    piece->first_arc = DCOP_NEW(arena, size_t, piece->count + 1);
    piece->arcs = DCOP_NEW(arena, dcop_arc, arc_count);
    piece->best_parents = DCOP_NEW(arena, int, piece->count);
    piece->parents = DCOP_NEW(arena, int, piece->count);
    piece->reach = DCOP_NEW(arena, dcop_time, piece->count);
    piece->next_arc = DCOP_NEW(arena, size_t, piece->count);
    piece->best_depth = INT64_MAX;

    for (int v = 0; !arena->failed && v < piece->count; v++) {
        const dcop_variable *variable = &graph->variables[piece->members[v]];
        for (int i = 0; i < variable->neighbour_count; i++) {
            piece->arcs[piece->first_arc[v] + i] =
                (dcop_arc){.to = pieces->vertex_of[variable->neighbours[i]],
                           .time = graph->times[piece->members[v]][i]};
        }
        piece->first_arc[v + 1] = piece->first_arc[v] + variable->neighbour_count;
    }
    return !arena->failed;
}

bool dcop_split_graph(const dcop_graph *graph, dcop_pieces *pieces) {
    *pieces = (dcop_pieces){0};
    pieces->items = DCOP_NEW(&pieces->arena, dcop_piece, graph->count);
    pieces->vertex_of = DCOP_NEW(&pieces->arena, int, graph->count);
    int *members = DCOP_NEW(&pieces->arena, int, graph->count);
    if (pieces->arena.failed) {
        return false;
    }

    memset(pieces->vertex_of, -1, (size_t)graph->count * sizeof(int));
    for (int start = 0; start < graph->count; start++) {
        if (pieces->vertex_of[start] >= 0) {
            continue;
        }
        dcop_piece *piece = &pieces->items[pieces->count++];
        *piece = (dcop_piece){.count = 1, .members = members};
        members[0] = start;
        pieces->vertex_of[start] = 0;
        for (int next = 0; next < piece->count; next++) {
            const dcop_variable *variable = &graph->variables[members[next]];
            for (int i = 0; i < variable->neighbour_count; i++) {
                if (pieces->vertex_of[variable->neighbours[i]] < 0) {
                    pieces->vertex_of[variable->neighbours[i]] = piece->count;
                    members[piece->count++] = variable->neighbours[i];
                }
            }
        }
        members += piece->count;
        if (!fill_piece(graph, pieces, piece)) {
            return false;
        }
    }
    return true;
}

void dcop_pieces_best_tree(const dcop_pieces *pieces, int *parents) {
    for (const dcop_piece *piece = pieces->items; piece < pieces->items + pieces->count; piece++) {
        for (int v = 0; v < piece->count; v++) {
            parents[piece->members[v]] =
                piece->best_parents[v] < 0 ? -1 : piece->members[piece->best_parents[v]];
        }
    }
}

static int by_key(const void *a, const void *b) {
    const dcop_arc *left = a;
    const dcop_arc *right = b;
    if (left->key != right->key) {
        return left->key < right->key ? -1 : 1;
    }
    return left->to - right->to;
}

int dcop_piece_prefer(dcop_piece *piece, const int *parents) {
    int root = 0;
    for (int v = 0; v < piece->count; v++) {
        int variable = piece->members[v];
        for (dcop_arc *arc = piece->arcs + piece->first_arc[v];
             arc < piece->arcs + piece->first_arc[v + 1]; arc++) {
            int other = piece->members[arc->to];
            bool in_tree = parents && (parents[variable] == other || parents[other] == variable);
            arc->key = in_tree ? -1 : (float)arc->time;
        }
        qsort(piece->arcs + piece->first_arc[v], piece->first_arc[v + 1] - piece->first_arc[v],
              sizeof(dcop_arc), by_key);
        root = parents && parents[variable] < 0 ? v : root;
    }
    return root;
}

/* Gives an arc a new key, and moves it to its place in the sorted list. */
static void move_arc(dcop_piece *piece, int from, int to, float key) {
    dcop_arc *first = piece->arcs + piece->first_arc[from];
    dcop_arc *last = piece->arcs + piece->first_arc[from + 1] - 1;
    dcop_arc *place = first;
    while (place->to != to) {
        place++;
    }
    piece->steps += place - first;

    dcop_arc moved = {to, key, place->time};
    for (; place > first && by_key(&moved, place - 1) < 0; place--) {
        *place = place[-1];
    }
    for (; place < last && by_key(&moved, place + 1) > 0; place++) {
        *place = place[1];
    }
    *place = moved;
}

void dcop_piece_set_key(dcop_piece *piece, int a, int b, float key) {
    move_arc(piece, a, b, key);
    move_arc(piece, b, a, key);
}

/* A vertex's reach is the longest way down to it from the root. Its neighbours that are already in
 * the tree are its ancestors, and the largest reach is the depth. */
static dcop_time enter(dcop_piece *piece, int vertex, int parent) {
    dcop_time reach = 0;
    size_t first = piece->first_arc[vertex];
    size_t end = piece->first_arc[vertex + 1];
    for (size_t i = first; i < end; i++) {
        dcop_time through = piece->reach[piece->arcs[i].to] + piece->arcs[i].time;
        reach = through > reach ? through : reach;
    }
    piece->steps += (int64_t)(end - first);
    piece->parents[vertex] = parent;
    piece->next_arc[vertex] = first;
    return piece->reach[vertex] = reach;
}

dcop_time dcop_piece_walk(dcop_piece *piece, int root, dcop_time limit) {
    for (int v = 0; v < piece->count; v++) {
        piece->reach[v] = UNREACHED;
    }
    piece->steps += piece->count;
    dcop_time depth = enter(piece, root, -1);

    /* A depth-first walk without a stack: from a vertex with no open neighbour it goes back to the
     * parent. */
    for (int at = root, entered = 1; entered < piece->count && depth <= limit;) {
        size_t next = piece->next_arc[at];
        while (next < piece->first_arc[at + 1] && piece->reach[piece->arcs[next].to] >= 0) {
            next++;
        }
        if (next == piece->first_arc[at + 1]) {
            at = piece->parents[at];
            continue;
        }
        piece->next_arc[at] = next + 1;
        dcop_time reach = enter(piece, piece->arcs[next].to, at);
        depth = DCOP_MAX(depth, reach);
        at = piece->arcs[next].to;
        entered++;
    }

    if (depth <= limit && depth < piece->best_depth) {
        piece->best_depth = depth;
        memcpy(piece->best_parents, piece->parents, (size_t)piece->count * sizeof(int));
    }
    return depth;
}
