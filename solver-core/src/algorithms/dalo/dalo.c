/* DALO: news of constraints and values spreads for a few hops, and each leader keeps trying to lock
 * and commit its best change. A run ends by itself when no group can improve. */
#include "algorithms/builtin.h"
#include "algorithms/dalo/state.h"

/* clang-format off */
#define LOCKING_OPTIONS                                                                            \
    {"subset-locking", DCOP_SWITCH, "on", 0, 0, NULL,                                              \
     "lock only the variables that change, and their neighbours",                                  \
     DCOP_FIELD(dalo_settings, locks_subsets)},                                                    \
    {"partial-sync", DCOP_SWITCH, "on", 0, 0, NULL,                                                \
     "pool lock requests, and accept the largest gain first",                                      \
     DCOP_FIELD(dalo_settings, pools_requests)},                                                   \
    {"sync-window", DCOP_INTEGER, "4", 0, 1000, NULL,                                              \
     "how long requests are pooled, in time units", DCOP_FIELD(dalo_settings, pooling_units)},     \
    {"time-unit-ms", DCOP_REAL, "10", 1e-6, 1e6, NULL,                                             \
     "the unit of waits and backoff; best about one message's latency",                            \
     DCOP_FIELD(dalo_settings, time_unit_ms)}

static const dcop_option distance_options[] = {
    {"t", DCOP_INTEGER, "1", 0, 1000, NULL, "a group is all variables within t hops of its leader",
     DCOP_FIELD(dalo_settings, radius)},
    LOCKING_OPTIONS, DALO_GROUP_OPTIONS, {0}};
static const dcop_option size_options[] = {DALO_K_OPTION, LOCKING_OPTIONS, DALO_GROUP_OPTIONS, {0}};
/* clang-format on */

static void propose(dcop_agent *self, dalo_state *state) {
    local_score best = {0};
    for (int group = 0; group < state->groups.count; group++) {
        local_score gain = dcop_group_gain(&state->groups, group);
        if (dcop_view_overdue(&state->groups.view)) {
            /* Without a further step, the run would seem to have converged. */
            dcop_dalo_rest(self, state, 0);
            return;
        }
        if (score_below(best, gain)) {
            best = gain;
            state->group = group;
        }
    }
    if (state->group >= 0) {
        state->proposal->attempt.number++;
        state->proposal->gain = best;
        dcop_group_change(&state->groups, state->group, !settings_of(self)->locks_subsets,
                          state->proposal->entries);
        dcop_dalo_request(self, state, -1, state->proposal);
    }
}

/* The leader's part, after each batch of messages and each rest. */
static void think(dcop_agent *self, void *memory) {
    dalo_state *state = memory;
    dcop_view_begin_work(&state->groups.view);
    if (!state->proposal && dcop_groups_ready(&state->groups)) {
        dcop_phase(self, "search");
        state->proposal = dcop_alloc(
            self, 1, sizeof(lock_request) + state->groups.view.count * sizeof(change_entry));
        state->proposal->attempt.leader = self->id;
        if (state->groups.count > 0 || dcop_view_overdue(&state->groups.view)) {
            dcop_dalo_rest(self, state, LONGEST_FIRST_WAIT);
        }
    }
    if (!state->proposal || state->resting) {
        return;
    }

    /* An attempt is given up as soon as a value that it reckoned with has changed. */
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
    state->value = dcop_groups_start(&state->groups, self);
    dcop_news_start(self, state);
    think(self, state);
}

static void on_message(dcop_agent *self, void *memory, const dcop_message *message) {
    dalo_state *state = memory;
    int kind = message->kind;
    dcop_charge(self, 1, 0);
    if (kind == DALO_CONSTRAINTS || kind == DALO_VALUE) {
        dcop_news_hear(self, state, message);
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
    .traits = DCOP_ANYTIME, .kinds = "constraints|value|lock|accept|reject|commit|unlock",         \
    .state_size = sizeof(dalo_state), .prepare = dcop_dalo_prepare, .start = on_start,             \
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
