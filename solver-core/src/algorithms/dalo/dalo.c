/* DALO: news of constraints and values spreads for a few hops, and each leader keeps trying to lock
 * and commit its best change. A run ends by itself when no group can improve. */
#include "algorithms/dalo/dalo.h"

#include "algorithms/registry.h"
#include "base/vector.h"
#include "runtime/run.h"

#include <math.h>

/* In time units. The paper gives all but the first backoff. */
enum { LONGEST_FIRST_WAIT = 32, FIRST_BACKOFF = 4, LONGEST_BACKOFF = 256 };

/* clang-format off */
#define LOCKING_OPTIONS                                                                            \
    {"subset-locking", DCOP_SWITCH, "on", 0, 0, NULL,                                              \
     "lock only the variables that change, and their neighbours"},                                 \
    {"partial-sync", DCOP_SWITCH, "on", 0, 0, NULL,                                                \
     "pool lock requests, and accept the largest gain first"},                                     \
    {"sync-window", DCOP_INTEGER, "4", 0, 1000, NULL,                                              \
     "how long requests are pooled, in time units"},                                               \
    {"time-unit-ms", DCOP_REAL, "10", 1e-6, 1e6, NULL,                                             \
     "the unit of waits and backoff; best about one message's latency"}

static const dcop_option distance_options[] = {
    {"t", DCOP_INTEGER, "1", 0, 1000, NULL, "a group is all variables within t hops of its leader"},
    LOCKING_OPTIONS, DALO_GROUP_OPTIONS, {0}};
static const dcop_option size_options[] = {DALO_K_OPTION, LOCKING_OPTIONS, DALO_GROUP_OPTIONS, {0}};
/* clang-format on */

typedef struct {
    const dcop_variable *variable; /* in DALO_CONSTRAINTS */
    int origin, hops;              /* `hops` counts this one */
    int version, value;
} news;

static void spread(dcop_agent *self, int except, int kind, news item) {
    int64_t costs = 0;
    int64_t integers = kind == DALO_VALUE ? 4 : 2;
    if (kind == DALO_CONSTRAINTS) {
        dcop_count_description(item.variable, &costs, &integers);
    }
    for (int i = 0; item.hops > 0 && i < self->variable->neighbour_count; i++) {
        int neighbour = self->variable->neighbours[i];
        if (neighbour != except && neighbour != item.origin) {
            dcop_send(self, neighbour, kind, &item, sizeof item,
                      dcop_wire_bytes(self, costs, integers));
        }
    }
}

/* News that came the long way first is passed on again when it comes with more hops left. */
static void hear(dcop_agent *self, dalo_view *view, int from, int kind, news item) {
    view_node *node = dcop_view_node(view, item.origin);
    if (kind == DALO_VALUE && item.version > node->version) {
        node->version = item.version;
        node->value_hops = 0;
        dcop_view_set_value(view, node, item.value);
    } else if (kind == DALO_CONSTRAINTS) {
        node->variable = item.variable;
    }
    int *hops_seen = kind == DALO_VALUE ? &node->value_hops : &node->variable_hops;
    if (item.hops > *hops_seen && (kind == DALO_CONSTRAINTS || item.version == node->version)) {
        *hops_seen = item.hops--;
        spread(self, from, kind, item);
    }
}

void dcop_dalo_change_value(dcop_agent *self, dalo_state *state, int value) {
    dalo_view *view = &state->groups.view;
    if (value != state->value) {
        state->value = value;
        dcop_assign(self, value);
        view_node *own = dcop_view_node(view, self->id);
        dcop_view_set_value(view, own, value);
        spread(self, -1, DALO_VALUE,
               (news){.origin = self->id,
                      .hops = view->radius + 1,
                      .version = ++own->version,
                      .value = value});
    }
}

static void rest(dcop_agent *self, dalo_state *state, int longest) {
    state->resting = true;
    dcop_step_set_timer(self, dcop_pick(self, longest + 1) * state->time_unit, DALO_REST_TIMER);
}

void dcop_dalo_conclude(dcop_agent *self, dalo_state *state, bool accepted) {
    dalo_view *view = &state->groups.view;
    const change_entry *entries = state->proposal->entries;
    state->group = -1;
    dcop_count(self, accepted ? "commits" : "conflicts", 1);
    dcop_dalo_release(self, state, state->proposal->attempt, accepted);
    if (!accepted) {
        rest(self, state, state->backoff);
        state->backoff = DCOP_MIN(2 * state->backoff, LONGEST_BACKOFF);
        return;
    }
    /* The news is sure to come, and until then it would only propose the same again. */
    for (const change_entry *entry = entries; entry < entries + entries->span; entry++) {
        if (entry->wanted != entry->expected) {
            dcop_view_set_value(view, dcop_view_node(view, entry->id), entry->wanted);
        }
    }
    state->commits++;
    state->backoff = FIRST_BACKOFF;
    rest(self, state, 0);
}

static void propose(dcop_agent *self, dalo_state *state) {
    dalo_score best = {0};
    for (int group = 0; group < state->groups.count; group++) {
        dalo_score gain = dcop_group_gain(&state->groups, group);
        if (dcop_view_overdue(&state->groups.view)) {
            rest(self, state, 0); /* without a further step, the run would seem to have converged */
            return;
        }
        if (score_less(best, gain)) {
            best = gain;
            state->group = group;
        }
    }
    if (state->group >= 0) {
        state->proposal->attempt.number++;
        state->proposal->gain = best;
        dcop_group_change(&state->groups, state->group,
                          !dcop_setting_on(self->settings, "subset-locking"),
                          state->proposal->entries);
        dcop_dalo_request(self, state, -1, state->proposal);
    }
}

static void think(dcop_agent *self, void *memory) {
    dalo_state *state = memory;
    dcop_view_begin_work(&state->groups.view);
    if (!state->proposal && dcop_groups_ready(&state->groups)) {
        dcop_phase(self, "search");
        state->proposal = dcop_alloc(
            self, 1, sizeof(lock_request) + state->groups.view.count * sizeof(change_entry));
        state->proposal->attempt.leader = self->id;
        if (state->groups.count > 0 || dcop_view_overdue(&state->groups.view)) {
            rest(self, state, LONGEST_FIRST_WAIT);
        }
    }
    if (!state->proposal || state->resting) {
        return;
    }
    if (state->group >= 0 && dcop_group_is_stale(&state->groups, state->group)) {
        state->group = -1;
        dcop_count(self, "abandoned_attempts", 1);
        dcop_dalo_release(self, state, state->proposal->attempt, false);
    }
    if (state->group < 0) {
        propose(self, state);
    }
}

static void on_start(dcop_agent *self, void *memory) {
    dalo_state *state = memory;
    dcop_phase(self, "discovery");
    dcop_count(self, "conflicts", 0);
    state->group = -1;
    state->backoff = FIRST_BACKOFF;
    state->time_unit =
        llround(dcop_setting_real(self->settings, "time-unit-ms") * DCOP_MILLISECOND);
    state->value = dcop_groups_start(&state->groups, self);
    int radius = state->groups.view.radius;
    spread(self, -1, DALO_CONSTRAINTS,
           (news){.variable = self->variable, .origin = self->id, .hops = radius});
    spread(self, -1, DALO_VALUE,
           (news){.origin = self->id, .hops = radius + 1, .value = state->value});
    think(self, state);
}

static void on_message(dcop_agent *self, void *memory, const dcop_message *message) {
    dalo_state *state = memory;
    int kind = message->kind;
    dcop_charge(self, 1, 0);
    if (kind == DALO_CONSTRAINTS || kind == DALO_VALUE) {
        hear(self, &state->groups.view, message->from, kind, *(const news *)message->data);
    } else if (kind == DALO_LOCK) {
        dcop_dalo_request(self, state, message->from, message->data);
    } else if (kind == DALO_ACCEPT || kind == DALO_REJECT) {
        dcop_dalo_answer(self, state, *(const dalo_attempt *)message->data, kind == DALO_ACCEPT);
    } else {
        dcop_dalo_release(self, state, *(const dalo_attempt *)message->data, kind == DALO_COMMIT);
    }
}

static void on_timer(dcop_agent *self, void *memory, int tag) {
    dalo_state *state = memory;
    if (tag == DALO_POOL_TIMER) {
        dcop_dalo_end_pooling(self, state);
    } else {
        state->resting = false;
        think(self, state);
    }
}

#define DALO                                                                                       \
    .citation = "Yin, Kiekintveld, Kumar and Tambe, Local Optimal Solutions for DCOP: New "        \
                "Criteria, Bound, and Algorithm",                                                  \
    .traits = DCOP_ANYTIME, .state_size = sizeof(dalo_state), .start = on_start,                   \
    .message = on_message, .drained = think, .timer = on_timer

const dcop_algorithm dcop_dalo_t = {.name = "dalo-t",
                                    .summary =
                                        "asynchronous local search that ends t-distance optimal",
                                    .options = distance_options,
                                    DALO};
const dcop_algorithm dcop_dalo_k = {.name = "dalo-k",
                                    .summary = "asynchronous local search that ends k-size optimal",
                                    .options = size_options,
                                    DALO};
