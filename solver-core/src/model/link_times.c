#include "model/link_times.h"

#include "base/heap.h"
#include "base/map.h"
#include "model/geometry.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    int to, next; /* `next` is the node's following arc, from 1; 0 ends the list */
    dcop_time time;
} arc;

typedef struct {
    int first_arc;
    int64_t search; /* the number of the search that last reached it */
    dcop_time distance;
} vertex;

struct dcop_link_times {
    const dcop_layout *layout;
    vertex *vertices; /* NULL where times are plain distances */
    DCOP_VECTOR(arc) arcs;
    dcop_map known; /* by pair of nodes: the times that are listed, or have been searched for */

    /* The latest search can be resumed. Distances up to `radius` are final. */
    dcop_heap frontier;
    int64_t search;
    int source, target;
    dcop_time radius;
};

static dcop_time straight_time(const dcop_layout *layout, int a, int b) {
    double time = dcop_distance(layout, a, b) * layout->ms_per_metre * DCOP_MILLISECOND;
    return llround(fmin(time, (double)DCOP_TIME_LIMIT));
}

static bool add_arc(dcop_link_times *times, int from, int to, dcop_time time) {
    if (!DCOP_PUSH(&times->arcs, (arc){to, times->vertices[from].first_arc, time})) {
        return false;
    }
    times->vertices[from].first_arc = (int)times->arcs.count;
    return true;
}

static bool add_link(dcop_link_times *times, int a, int b, dcop_time time) {
    return add_arc(times, a, b, time) && add_arc(times, b, a, time);
}

static bool build_graph(dcop_link_times *times) {
    const dcop_layout *layout = times->layout;
    times->vertices = calloc((size_t)layout->node_count + 1, sizeof *times->vertices);
    bool ok = times->vertices != NULL;
    for (size_t i = 0; ok && i < layout->link_count; i++) {
        dcop_link link = layout->links[i];
        int64_t *known = dcop_map_entry(&times->known, dcop_unordered_pair(link.a, link.b));
        ok = known && add_link(times, link.a, link.b, link.time);
        if (ok) {
            *known = link.time;
        }
    }
    if (layout->link_count > 0 || !layout->positions) {
        return ok;
    }
    for (int relay = layout->agent_count; ok && relay < layout->node_count; relay++) {
        for (int other = 0; ok && other < relay; other++) {
            ok = dcop_distance(layout, relay, other) > layout->relay_range ||
                 add_link(times, relay, other, straight_time(layout, relay, other));
        }
    }
    return ok;
}

dcop_link_times *dcop_link_times_open(const dcop_layout *layout, dcop_error *error) {
    dcop_link_times *times = calloc(1, sizeof *times);
    bool plain = layout->positions && layout->link_count == 0 && layout->relay_range <= 0;
    if (times) {
        times->layout = layout;
    }
    if (!times || !(plain || build_graph(times))) {
        dcop_link_times_close(times);
        (void)dcop_fail_memory(error);
        return NULL;
    }
    return times;
}

void dcop_link_times_close(dcop_link_times *times) {
    if (times) {
        free(times->vertices);
        free(times->arcs.items);
        free(times->frontier.items);
        dcop_map_free(&times->known);
        free(times);
    }
}

static bool reach(dcop_link_times *times, int node, dcop_time distance) {
    vertex *reached = &times->vertices[node];
    if (reached->search == times->search && reached->distance <= distance) {
        return true;
    }
    reached->search = times->search;
    reached->distance = distance;
    return dcop_heap_push(&times->frontier, distance, node);
}

static bool is_settled(const dcop_link_times *times, int node) {
    return times->vertices[node].search == times->search &&
           times->vertices[node].distance <= times->radius;
}

/* Pairs in a row often share an end, such as a hub. One search from there serves them all. */
static bool aim_search(dcop_link_times *times, int a, int b) {
    bool resumes = times->search > 0 && (a == times->source || b == times->source);
    int source = resumes ? times->source : b == times->target ? b : a;
    times->source = source;
    times->target = source == a ? b : a;
    if (resumes) {
        return true;
    }
    times->search++;
    times->frontier.count = 0;
    times->radius = 0;
    return reach(times, source, 0);
}

static bool shortest_path(dcop_link_times *times, int a, int b, dcop_time *time,
                          dcop_error *error) {
    const dcop_layout *layout = times->layout;
    bool only_relays_forward = layout->link_count == 0 && layout->relay_range > 0;
    bool ok = aim_search(times, a, b);
    dcop_heap_entry nearest;
    while (ok && !is_settled(times, times->target) && dcop_heap_pop(&times->frontier, &nearest)) {
        int node = nearest.item;
        times->radius = nearest.key;
        if (nearest.key > times->vertices[node].distance ||
            (only_relays_forward && node != times->source && node < layout->agent_count)) {
            continue;
        }
        for (int i = times->vertices[node].first_arc; ok && i; i = times->arcs.items[i - 1].next) {
            arc out = times->arcs.items[i - 1];
            ok = reach(times, out.to, DCOP_MIN(nearest.key + out.time, DCOP_TIME_LIMIT));
        }
    }
    if (!ok) {
        times->source = -1; /* half a step cannot be resumed */
        return dcop_fail_memory(error);
    }
    *time = times->vertices[times->target].distance;
    return is_settled(times, times->target) ||
           dcop_fail(error, DCOP_BAD_INPUT, "no path of %s joins '%s' and '%s'",
                     only_relays_forward ? "relays" : "links", layout->names[a], layout->names[b]);
}

bool dcop_link_time(dcop_link_times *times, int a, int b, dcop_time *time, dcop_error *error) {
    if (a == b || !times->vertices) {
        *time = a == b ? 0 : straight_time(times->layout, a, b);
        return true;
    }
    int64_t *known = dcop_map_find(&times->known, dcop_unordered_pair(a, b));
    if (known) {
        *time = *known;
        return true;
    }
    if (!shortest_path(times, a, b, time, error)) {
        return false;
    }
    known = dcop_map_entry(&times->known, dcop_unordered_pair(a, b));
    if (!known) {
        return dcop_fail_memory(error);
    }
    *known = *time;
    return true;
}
