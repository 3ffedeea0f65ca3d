#include "network/routes.h"

#include "base/arena.h"
#include "base/vector.h"
#include "model/geometry.h"

#include <math.h>
#include <string.h>

typedef struct {
    int *neighbours; /* NULL until needed, since a crowd in one room needs none of these lists */
    int neighbour_count;
    int *next; /* for each other node, its next hop towards this one or -1; NULL until needed */
} station;

struct dcop_routes {
    const dcop_layout *layout;
    double reach;
    station *stations;
    int *queue, *found;
    dcop_arena arena;
};

bool dcop_routes_linked(const dcop_routes *routes, int a, int b) {
    const dcop_layout *layout = routes->layout;
    if (isinf(routes->reach)) {
        return a != b;
    }
    if (a == b || (layout->relay_range > 0 && DCOP_MAX(a, b) < layout->agent_count)) {
        return false;
    }
    return dcop_squared_distance(layout, a, b) <= routes->reach * routes->reach;
}

static bool check_heard(const dcop_routes *routes, int node, dcop_error *error) {
    const dcop_layout *layout = routes->layout;
    bool relayed = layout->relay_range > 0;
    double nearest = INFINITY;
    for (int other = relayed ? layout->agent_count : 0; other < layout->node_count; other++) {
        if (dcop_routes_linked(routes, node, other)) {
            return true;
        }
        if (other != node) {
            nearest = fmin(nearest, dcop_distance(layout, node, other));
        }
    }
    return dcop_fail(error, DCOP_UNDELIVERED,
                     "'%s' is out of everyone's range: the nearest %s is %g m away, and a hop "
                     "reaches %g m (see range-m)",
                     layout->names[node], relayed ? "relay" : "node", nearest, routes->reach);
}

dcop_routes *dcop_routes_open(const dcop_layout *layout, double range_m, dcop_error *error) {
    bool wired = isinf(range_m);
    if (!layout->positions && !wired) {
        dcop_error_set(error, DCOP_BAD_INPUT,
                       "a radio needs the nodes' positions, and this layout has only links");
        return NULL;
    }
    dcop_arena arena = {0};
    dcop_routes *routes = DCOP_NEW(&arena, dcop_routes, 1);
    station *stations = DCOP_NEW(&arena, station, layout->node_count);
    int *queue = DCOP_NEW(&arena, int, layout->node_count);
    int *found = DCOP_NEW(&arena, int, layout->node_count);
    if (arena.failed) {
        dcop_arena_free(&arena);
        (void)dcop_fail_memory(error);
        return NULL;
    }
    double reach = layout->relay_range > 0 && !wired ? fmin(layout->relay_range, range_m) : range_m;
    *routes = (dcop_routes){layout, reach, stations, queue, found, arena};
    for (int node = 0; !wired && layout->agent_count > 1 && node < layout->agent_count; node++) {
        if (!check_heard(routes, node, error)) {
            dcop_routes_close(routes);
            return NULL;
        }
    }
    return routes;
}

void dcop_routes_close(dcop_routes *routes) {
    if (routes) {
        dcop_arena arena = routes->arena;
        dcop_arena_free(&arena);
    }
}

static bool list_neighbours(dcop_routes *routes, int node) {
    station *self = &routes->stations[node];
    if (!self->neighbours) {
        int count = 0;
        for (int other = 0; other < routes->layout->node_count; other++) {
            if (dcop_routes_linked(routes, node, other)) {
                routes->found[count++] = other;
            }
        }
        self->neighbours = dcop_arena_copy(&routes->arena, routes->found, count, sizeof(int));
        self->neighbour_count = count;
    }
    return self->neighbours != NULL;
}

/* Breadth first from the destination. */
static bool find_routes(dcop_routes *routes, int to) {
    int count = routes->layout->node_count, reached = 0;
    int *next = DCOP_NEW(&routes->arena, int, count);
    if (!next) {
        return false;
    }
    memset(next, -1, count * sizeof *next);
    next[to] = routes->queue[reached++] = to;
    for (int done = 0; done < reached && reached < count; done++) {
        int node = routes->queue[done];
        if (!list_neighbours(routes, node)) {
            return false;
        }
        const station *self = &routes->stations[node];
        for (int i = 0; i < self->neighbour_count; i++) {
            if (next[self->neighbours[i]] < 0) {
                next[self->neighbours[i]] = node;
                routes->queue[reached++] = self->neighbours[i];
            }
        }
    }
    routes->stations[to].next = next;
    return true;
}

int dcop_routes_hops(dcop_routes *routes, int from, int to, dcop_error *error) {
    if (from == to || dcop_routes_linked(routes, from, to)) {
        return from != to;
    }
    if (!routes->stations[to].next && !find_routes(routes, to)) {
        (void)dcop_fail_memory(error);
        return -1;
    }
    const int *next = routes->stations[to].next;
    if (next[from] < 0) {
        dcop_error_set(error, DCOP_UNDELIVERED,
                       "no route leads from '%s' to '%s' in hops of at most %g m (see range-m)",
                       routes->layout->names[from], routes->layout->names[to], routes->reach);
        return -1;
    }
    int hops = 0;
    for (int at = from; at != to; at = next[at]) {
        hops++;
    }
    return hops;
}

int dcop_routes_next(const dcop_routes *routes, int at, int to) {
    const int *next = routes->stations[to].next;
    return next ? next[at] : to;
}
