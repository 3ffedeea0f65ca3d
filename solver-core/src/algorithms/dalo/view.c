#include "algorithms/dalo/view.h"

#include "base/vector.h"

#include <assert.h>
#include <string.h>

static int place_for(const dalo_view *view, int id) {
    int low = 0;
    for (int high = view->count; low < high;) {
        int middle = (low + high) / 2;
        if (view->nodes[middle].id < id) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

view_node *dcop_view_node(dalo_view *view, int id) {
    int place = place_for(view, id);
    if (place < view->count && view->nodes[place].id == id) {
        return &view->nodes[place];
    }
    assert(!view->complete); /* a new node would move the places that `graph` holds */
    DCOP_AGENT_RESERVE(view->self, view->nodes, view->capacity, view->count + 1);
    view_node *node = &view->nodes[place];
    memmove(node + 1, node, (size_t)(view->count++ - place) * sizeof *node);
    *node = (view_node){.id = id, .value = -1, .trial = -1, .version = -1, .slot = -1};
    return node;
}

void dcop_view_open(dalo_view *view, dcop_agent *self, int value) {
    *view = (dalo_view){.self = self, .radius = settings_of(self)->radius};
    view_node *own = dcop_view_node(view, self->id);
    own->variable = self->variable;
    own->value = own->trial = value;
    own->version = 0;
}

void dcop_view_set_value(dalo_view *view, view_node *node, int value) {
    if (view->complete && node->value != value) {
        dcop_adjacency around = view->graph[node - view->nodes];
        node->changed_at = ++view->clock;
        for (int i = 0; i < around.count; i++) {
            view->nodes[around.items[i]].changed_at = view->clock;
        }
    }
    node->value = node->trial = value;
}

/* Walks out from the own variable, and checks that it has the value of every variable that it
 * meets, and the constraints of those within the radius. No news travels further than that, so
 * nothing more can come. */
static bool knows_all(dalo_view *view, int *queue) {
    for (int i = 0; i < view->count; i++) {
        view->nodes[i].distance = -1;
    }
    queue[0] = place_for(view, view->self->id);
    view->nodes[queue[0]].distance = 0;
    for (int next = 0, end = 1; next < end; next++) {
        const view_node *node = &view->nodes[queue[next]];
        bool in_core = node->distance <= view->radius;
        if (node->value < 0 || (in_core && !node->variable)) {
            return false;
        }
        for (int i = 0; in_core && i < node->variable->neighbour_count; i++) {
            int place = place_for(view, node->variable->neighbours[i]);
            if (place == view->count || view->nodes[place].id != node->variable->neighbours[i]) {
                return false;
            }
            if (view->nodes[place].distance < 0) {
                view->nodes[place].distance = node->distance + 1;
                queue[end++] = place;
            }
        }
    }
    return true;
}

static int *places_of(dalo_view *view, const int *ids, int count) {
    int *places = dcop_alloc(view->self, count, sizeof *places);
    for (int i = 0; i < count; i++) {
        places[i] = place_for(view, ids[i]);
    }
    return places;
}

/* Restates a node's neighbours and constraints as places in the view, and adds it to the lists of
 * its neighbours in the fringe. */
static void link_core_node(dalo_view *view, int place) {
    view_node *node = &view->nodes[place];
    const dcop_variable *variable = node->variable;
    int *neighbours = places_of(view, variable->neighbours, variable->neighbour_count);
    view->graph[place] = (dcop_adjacency){variable->neighbour_count, neighbours};
    for (int i = 0; i < variable->neighbour_count; i++) {
        dcop_adjacency *fringe = &view->graph[neighbours[i]];
        if (!view->nodes[neighbours[i]].variable) {
            int *items =
                dcop_resize(view->self, (int *)fringe->items, fringe->count + 1, sizeof *items);
            items[fringe->count++] = place;
            fringe->items = items;
        }
    }

    node->constraints =
        dcop_alloc(view->self, variable->constraint_count, sizeof *node->constraints);
    for (int i = 0; i < variable->constraint_count; i++) {
        const dcop_constraint *constraint = variable->constraints[i];
        node->constraints[i] =
            (view_constraint){constraint, places_of(view, constraint->scope, constraint->arity)};
    }
}

bool dcop_view_complete(dalo_view *view) {
    if (view->complete) {
        return true;
    }
    view->queue = dcop_resize(view->self, view->queue, view->count, sizeof(int));
    view->complete = knows_all(view, view->queue);
    if (view->complete) {
        view->own = view->queue[0];
        view->graph = dcop_alloc(view->self, view->count, sizeof *view->graph);
        view->tuple = dcop_alloc(view->self, view->count, sizeof(int));
        for (int place = 0; place < view->count; place++) {
            if (view->nodes[place].variable) {
                link_core_node(view, place);
            }
        }
    }
    return view->complete;
}

int dcop_view_walk(dalo_view *view, int from, int hops) {
    for (int i = 0; i < view->count; i++) {
        view->nodes[i].distance = -1;
    }
    view->queue[0] = from;
    view->nodes[from].distance = 0;
    view->nodes[from].parent = -1;
    int end = 1;
    for (int next = 0; next < end && view->nodes[view->queue[next]].distance < hops; next++) {
        int at = view->queue[next];
        for (int i = 0; i < view->graph[at].count; i++) {
            view_node *reached = &view->nodes[view->graph[at].items[i]];
            if (reached->distance < 0) {
                reached->distance = view->nodes[at].distance + 1;
                reached->parent = at;
                view->queue[end++] = view->graph[at].items[i];
            }
        }
    }
    return end;
}
