/* The depth-first tree of least generalized depth, by branch and bound over (root, component).
 * It asks again and again for a tree shallower than the best so far, until there is none. The bound
 * is the depth over tree edges alone, which does not depend on the ancestors and so is memoised. */
#include "base/map.h"
#include "base/vector.h"
#include "tree/search.h"

#include <string.h>

const dcop_option dcop_optimal_options[] = {{"search-nodes", DCOP_INTEGER, "20000000", 0, 1e15,
                                             NULL,
                                             "the search's budget; a node takes up to 50 bytes"},
                                            {0}};

enum { MOST_VERTICES = 64, WARM_UP_STEPS = 20000000 };

typedef uint64_t vertex_set;

typedef struct {
    dcop_piece *piece;
    vertex_set adjacent[MOST_VERTICES];
    /* For each root, by the set below it: what is known of the least depth over tree edges. */
    dcop_map at_least[MOST_VERTICES], at_most[MOST_VERTICES];
    int parents[MOST_VERTICES];
    int64_t nodes_left; /* below 0, the search is over */
} search;

#define BIT(vertex) ((vertex_set)1 << (vertex))
#define EACH_ARC(arc, piece, vertex)                                                               \
    for (const dcop_arc *(arc) = (piece)->arcs + (piece)->first_arc[vertex];                       \
         (arc) < (piece)->arcs + (piece)->first_arc[(vertex) + 1]; (arc)++)

static vertex_set take_component(const search *state, vertex_set *rest) {
    vertex_set component = *rest & -*rest;
    for (vertex_set frontier = component; frontier && component != *rest;) {
        vertex_set found = state->adjacent[__builtin_ctzll(frontier)] & *rest & ~component;
        component |= found;
        frontier = (frontier & (frontier - 1)) | found;
    }
    *rest &= ~component;
    return component;
}

static void remember(search *state, dcop_map *memory, vertex_set below, dcop_time depth) {
    int64_t *entry = dcop_map_entry(memory, below);
    if (entry) {
        *entry = depth;
    } else {
        state->nodes_left = -1;
    }
}

/* A depth over tree edges that some tree has, if that is within the limit; else a lower bound above
 * it. */
static dcop_time tree_edge_depth(search *state, int root, vertex_set below, dcop_time limit) {
    if (!below || limit < 0) {
        return 0;
    }
    const int64_t *known = dcop_map_find(&state->at_least[root], below);
    if (known && *known > limit) {
        return *known;
    }
    known = dcop_map_find(&state->at_most[root], below);
    if (known && *known <= limit) {
        return *known;
    }
    if (--state->nodes_left < 0) {
        return limit + 1;
    }
    dcop_time depth = 0;
    for (vertex_set rest = below; rest && depth <= limit;) {
        vertex_set component = take_component(state, &rest);
        dcop_time least = INT64_MAX;
        EACH_ARC(arc, state->piece, root) {
            if (least > limit && component & BIT(arc->to)) {
                dcop_time through =
                    arc->time +
                    tree_edge_depth(state, arc->to, component & ~BIT(arc->to), limit - arc->time);
                least = DCOP_MIN(least, through);
            }
        }
        depth = DCOP_MAX(depth, least);
    }
    remember(state, depth > limit ? &state->at_least[root] : &state->at_most[root], below, depth);
    return depth;
}

/* The depth of a tree within the limit, which is left in `parents`, or -1 if there is none.
 * `reach` has the longest way to each vertex through the ancestors of `root`. */
static dcop_time fit(search *state, int root, vertex_set below, const dcop_time *reach,
                     dcop_time limit) {
    dcop_time depth = reach[root];
    dcop_time further[MOST_VERTICES];
    memcpy(further, reach, (size_t)state->piece->count * sizeof *reach);
    EACH_ARC(arc, state->piece, root) {
        further[arc->to] = DCOP_MAX(reach[arc->to], depth + arc->time);
        if (below & BIT(arc->to) && further[arc->to] > limit) {
            return -1;
        }
    }
    if (--state->nodes_left < 0 ||
        tree_edge_depth(state, root, below, limit - depth) > limit - depth) {
        return -1;
    }
    while (below) {
        vertex_set component = take_component(state, &below);
        dcop_time found = -1;
        EACH_ARC(arc, state->piece, root) {
            if (found < 0 && component & BIT(arc->to)) {
                state->parents[arc->to] = root;
                found = fit(state, arc->to, component & ~BIT(arc->to), further, limit);
            }
        }
        if (found < 0) {
            return -1;
        }
        depth = DCOP_MAX(depth, found);
    }
    return depth;
}

/* Gives whether the piece's best tree is now proved to be the shallowest. */
static bool deepen(dcop_piece *piece, int64_t *nodes_left) {
    static const dcop_time start[MOST_VERTICES] = {0};
    if (piece->count > MOST_VERTICES) {
        return piece->best_depth == 0;
    }
    search state = {.piece = piece, .nodes_left = *nodes_left};
    dcop_piece_prefer(piece, NULL);
    for (int v = 0; v < piece->count; v++) {
        EACH_ARC(arc, piece, v) {
            state.adjacent[v] |= BIT(arc->to);
        }
    }
    vertex_set all = ~(vertex_set)0 >> (MOST_VERTICES - piece->count);
    for (int root = 0; root < piece->count && piece->best_depth > 0;) {
        state.parents[root] = -1;
        dcop_time depth = fit(&state, root, all & ~BIT(root), start, piece->best_depth - 1);
        if (depth < 0) {
            root++;
        } else {
            piece->best_depth = depth;
            memcpy(piece->best_parents, state.parents, (size_t)piece->count * sizeof(int));
        }
    }
    for (int v = 0; v < piece->count; v++) {
        dcop_map_free(&state.at_least[v]);
        dcop_map_free(&state.at_most[v]);
    }
    *nodes_left = state.nodes_left;
    return state.nodes_left >= 0;
}

bool dcop_plan_optimal(const dcop_graph *graph, const dcop_tree_request *request,
                       dcop_tree_plan *plan, dcop_error *error) {
    dcop_pieces pieces;
    int64_t nodes_left = dcop_setting_integer(request->settings, "search-nodes");
    bool ok =
        dcop_find_shallow_trees(graph, DCOP_MIN(nodes_left, WARM_UP_STEPS), request->seed, &pieces);
    plan->proved = true;
    for (int i = 0; ok && i < pieces.count; i++) {
        plan->proved &= deepen(&pieces.items[i], &nodes_left);
    }
    if (!plan->proved) {
        plan->note = nodes_left < 0 ? "the tree is not proved optimal: the search used up its "
                                      "search-nodes, or the memory"
                                    : "the tree is not proved optimal: the proof takes connected "
                                      "pieces of up to 64 variables";
    }
    if (ok) {
        dcop_pieces_best_tree(&pieces, plan->parents);
    }
    dcop_arena_free(&pieces.arena);
    return ok || dcop_fail_memory(error);
}
