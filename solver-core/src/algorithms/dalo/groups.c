#include "algorithms/dalo/groups.h"

#include "algorithms/dalo/subproblem.h"
#include "base/vector.h"

#include <string.h>

int dcop_groups_start(dalo_groups *groups, dcop_agent *self) {
    int value =
        settings_of(self)->starts_at_first ? 0 : dcop_pick(self, self->variable->domain->size);
    dcop_view_open(&groups->view, self, value);
    dcop_assign(self, value);
    return value;
}

static void add_group(dalo_groups *groups, const int *members) {
    if (groups->count == groups->capacity) {
        if (groups->capacity > INT32_MAX / 4) {
            dcop_raise(groups->view.self, DCOP_OUT_OF_MEMORY,
                       "it leads too many groups; try a smaller k");
        }
        groups->capacity = 2 * groups->capacity + 1;
        groups->members = dcop_resize(groups->view.self, groups->members, groups->capacity,
                                      groups->size * sizeof(int));
    }
    memcpy(groups->members + (size_t)groups->count++ * groups->size, members,
           groups->size * sizeof(int));
}

/* Another's group makes this one redundant if it holds it and more, or holds it and has a lower id.
 * Distances in the view are never too short, so a group is never dropped wrongly. */
static bool is_redundant(dalo_groups *groups) {
    dalo_view *view = &groups->view;
    for (int slot = 1; slot < groups->size; slot++) {
        int rival = groups->members[slot];
        int reached = dcop_view_walk(view, rival, view->radius);
        bool holds = true;
        for (int i = 0; holds && i < groups->size; i++) {
            holds = view->nodes[groups->members[i]].distance >= 0;
        }
        if (holds && (reached > groups->size || rival < view->own)) {
            return true;
        }
    }
    return false;
}

/* Within the set, whose members have their slots. */
static int eccentricity(dalo_view *view, const int *members, int size, int from) {
    for (int i = 0; i < size; i++) {
        view->nodes[members[i]].distance = -1;
    }
    view->queue[0] = from;
    view->nodes[from].distance = 0;
    for (int next = 0, end = 1; end < size; next++) {
        int at = view->queue[next];
        for (int i = 0; i < view->graph[at].count; i++) {
            view_node *reached = &view->nodes[view->graph[at].items[i]];
            if (reached->slot >= 0 && reached->distance < 0) {
                reached->distance = view->nodes[at].distance + 1;
                view->queue[end++] = view->graph[at].items[i];
            }
        }
    }
    return view->nodes[view->queue[size - 1]].distance;
}

/* A group's leader is its most central member, and of those the one with the lowest id. */
static bool keep_if_led(const dcop_subsets *subsets, int size) {
    dalo_groups *groups = subsets->context;
    dalo_view *view = &groups->view;
    const int *members = subsets->members;
    if (size < groups->size) {
        return true;
    }
    for (int i = 0; i < size; i++) {
        view->nodes[members[i]].slot = i;
    }
    int own = eccentricity(view, members, size, view->own);

    bool leads = true;
    for (int i = 1; leads && i < size; i++) {
        leads = eccentricity(view, members, size, members[i]) >= own + (members[i] < view->own);
    }
    for (int i = 0; i < size; i++) {
        view->nodes[members[i]].slot = -1;
    }
    dcop_view_charge(view, size, 0);
    if (leads) {
        add_group(groups, members);
    }
    return !dcop_view_overdue(view);
}

static void find_size_groups(dalo_groups *groups, int k) {
    dalo_view *view = &groups->view;
    int *numbers = dcop_alloc(view->self, 2 * (size_t)view->count, sizeof *numbers);
    bool *in_fringe = dcop_alloc(view->self, view->count, sizeof *in_fringe);
    bool has_fringe = false;
    for (int place = 0; place < view->count; place++) {
        in_fringe[place] = !view->nodes[place].variable;
        has_fringe |= in_fringe[place];
    }
    /* Without a fringe the view is a whole piece of the graph, which may be smaller than k. */
    groups->size = has_fringe ? k : DCOP_MIN(k, view->count);

    dcop_subsets subsets = {.graph = view->graph,
                            .most = groups->size,
                            .least = groups->size,
                            .barred = in_fringe,
                            .members = numbers,
                            .candidates = numbers + view->count,
                            .visit = keep_if_led,
                            .context = groups};
    dcop_list_subsets(&subsets, view->own);
    dcop_release(view->self, numbers);
    dcop_release(view->self, in_fringe);
}

bool dcop_groups_ready(dalo_groups *groups) {
    dalo_view *view = &groups->view;
    if (groups->found || !dcop_view_complete(view)) {
        return groups->found;
    }
    int k = settings_of(view->self)->k;
    if (k) {
        find_size_groups(groups, k);
    } else {
        groups->size = dcop_view_walk(view, view->own, view->radius);
        add_group(groups, view->queue);
        groups->count = !is_redundant(groups);
    }
    groups->best = dcop_alloc(view->self, groups->count, groups->size * sizeof(int));
    groups->states = dcop_alloc(view->self, groups->count, sizeof *groups->states);
    dcop_count(view->self, "groups", groups->count);
    return groups->found = true;
}

bool dcop_group_is_stale(const dalo_groups *groups, int group) {
    const int *members = groups->members + (size_t)group * groups->size;
    bool stale = false;
    for (int i = 0; i < groups->size; i++) {
        stale |= groups->view.nodes[members[i]].changed_at >= groups->states[group].solved_at;
    }
    return stale;
}

local_score dcop_group_gain(dalo_groups *groups, int group) {
    if (dcop_group_is_stale(groups, group)) {
        size_t first = (size_t)group * groups->size;
        double limit = settings_of(groups->view.self)->table_cells;
        groups->states[group] =
            (group_state){dcop_improve(&groups->view, groups->members + first, groups->size, limit,
                                       groups->best + first),
                          groups->view.clock + 1};
    }
    return groups->states[group].gain;
}

void dcop_group_change(dalo_groups *groups, int group, bool whole, change_entry *entries) {
    dalo_view *view = &groups->view;
    change_entry *parts = dcop_alloc(view->self, view->count, sizeof *parts);
    int *free_place = dcop_alloc(view->self, view->count, sizeof *free_place);
    for (int place = 0; place < view->count; place++) {
        parts[place] = (change_entry){.id = view->nodes[place].id, .expected = -1, .wanted = -1};
    }

    /* The members that change, and their neighbours, which must hold still. */
    for (size_t i = (size_t)group * groups->size; i < (size_t)(group + 1) * groups->size; i++) {
        int member = groups->members[i];
        if (!whole && groups->best[i] == view->nodes[member].value) {
            continue;
        }
        parts[member].expected = view->nodes[member].value;
        parts[member].wanted = groups->best[i];
        for (int n = 0; n < view->graph[member].count; n++) {
            int place = view->graph[member].items[n];
            if (parts[place].wanted < 0) {
                parts[place].expected = parts[place].wanted = view->nodes[place].value;
            }
        }
    }

    /* Messages follow a breadth-first tree from the leader. A span counts the nodes of a subtree
     * that take part or lead to one that does, so spans add up from the leaves. */
    int reached = dcop_view_walk(view, view->own, view->radius + 1);
    for (int next = reached - 1; next >= 0; next--) {
        change_entry *part = &parts[view->queue[next]];
        part->span += part->span > 0 || part->wanted >= 0;
        if (next > 0) {
            parts[view->nodes[view->queue[next]].parent].span += part->span;
        }
    }

    /* Each subtree gets its stretch of the entries, right behind its parent or its elder
     * sibling. */
    for (int next = 0; next < reached; next++) {
        int node = view->queue[next];
        if (parts[node].span > 0) {
            int *parents_place = next ? &free_place[view->nodes[node].parent] : &(int){0};
            entries[*parents_place] = parts[node];
            free_place[node] = *parents_place + 1;
            *parents_place += parts[node].span;
        }
    }
    dcop_release(view->self, parts);
    dcop_release(view->self, free_place);
}
