/* Lock requests go down the leader's tree, one answer for each subtree comes back, and a commit or
 * an unlock follows the request. A variable accepts only if it has the value that the leader
 * reckoned with, so that a leader with old news can do no harm. */
#include "algorithms/dalo/state.h"
#include "base/vector.h"

#include <assert.h>
#include <string.h>

static size_t request_size(int span) {
    return sizeof(lock_request) + (size_t)span * sizeof(change_entry);
}

static lock_record **find(dalo_state *state, dalo_attempt attempt) {
    lock_record **link = &state->records;
    while (*link && ((*link)->request->attempt.leader != attempt.leader ||
                     (*link)->request->attempt.number != attempt.number)) {
        link = &(*link)->next;
    }
    return link;
}

static void signal_to(dcop_agent *self, int to, int kind, dalo_attempt attempt) {
    dcop_send(self, to, kind, &attempt, sizeof attempt, dcop_wire_bytes(self, 0, 2));
}

/* This variable may be locked if it has the value that the leader expects, and every lock that it
 * holds already wants the same value of it. */
static bool may_lock(const dalo_state *state, const change_entry *entry) {
    bool free = entry->expected == state->value;
    for (const lock_record *other = state->records; other; other = other->next) {
        free &= !other->held || other->request->entries->wanted == entry->wanted;
    }
    return free;
}

void dcop_dalo_rest(dcop_agent *self, dalo_state *state, int longest) {
    state->resting = true;
    dcop_set_timer_after(self, dcop_pick(self, longest + 1) * settings_of(self)->time_unit,
                         DALO_REST_TIMER);
}

/* The leader has all answers to its attempt, or a refusal. */
static void conclude(dcop_agent *self, dalo_state *state, bool accepted) {
    dalo_view *view = &state->groups.view;
    const change_entry *entries = state->proposal->entries;
    state->group = -1;
    dcop_count(self, accepted ? "commits" : "conflicts", 1);
    dcop_dalo_release(self, state, state->proposal->attempt, accepted);
    if (!accepted) {
        dcop_dalo_rest(self, state, state->backoff);
        state->backoff = DCOP_MIN(2 * state->backoff, LONGEST_BACKOFF);
        return;
    }

    /* The leader takes the new values for granted. Their news is sure to come, and until then it
     * would only propose the same change again. */
    for (const change_entry *entry = entries; entry < entries + entries->span; entry++) {
        if (entry->wanted != entry->expected) {
            dcop_view_set_value(view, dcop_view_node(view, entry->id), entry->wanted);
        }
    }
    state->commits++;
    state->backoff = FIRST_BACKOFF;
    dcop_dalo_rest(self, state, 0);
}

/* Answers for the whole subtree after its first refusal or its last acceptance. At the leader that
 * frees the record. */
static void count_answer(dcop_agent *self, dalo_state *state, lock_record *record, bool accepted) {
    assert(record->rejected || record->answers_due > 0);
    if (record->rejected || (accepted && --record->answers_due > 0)) {
        return;
    }
    record->rejected = !accepted;
    if (record->parent < 0) {
        conclude(self, state, accepted);
    } else {
        signal_to(self, record->parent, accepted ? DALO_ACCEPT : DALO_REJECT,
                  record->request->attempt);
    }
}

static void decide(dcop_agent *self, dalo_state *state, lock_record *record) {
    record->pooled = false;
    record->held = !record->rejected && may_lock(state, record->request->entries);
    dcop_count(self, "locks_held", record->held);
    count_answer(self, state, record, record->held);
}

/* Sends each child the part of the request that concerns its subtree. */
static void pass_down(dcop_agent *self, lock_record *record) {
    const change_entry *entries = record->request->entries;
    lock_request *part =
        memcpy(dcop_alloc(self, 1, request_size(entries->span)), record->request, sizeof *part);
    for (const change_entry *child = entries + 1; child < entries + entries->span;
         child += child->span) {
        memcpy(part->entries, child, child->span * sizeof *child);
        dcop_send(self, child->id, DALO_LOCK, part, request_size(child->span),
                  dcop_wire_bytes(self, 1, 3 + 4 * (int64_t)child->span));
        record->answers_due++;
    }
    dcop_release(self, part);
}

void dcop_dalo_request(dcop_agent *self, dalo_state *state, int from, const lock_request *request) {
    size_t size = request_size(request->entries->span);
    lock_record *record = dcop_alloc(self, 1, sizeof *record);
    *record = (lock_record){.next = state->records,
                            .parent = from,
                            .answers_due = 1,
                            .request = memcpy(dcop_alloc(self, 1, size), request, size)};
    state->records = record;

    bool locks = request->entries->wanted >= 0; /* or else it only passes the request on */
    bool pools = settings_of(self)->pools_requests;
    /* A lock that is in the way may be gone by the end of the window; a wrong value will not. */
    if (locks &&
        (pools ? request->entries->expected != state->value : !may_lock(state, request->entries))) {
        record->request->entries->span = 1; /* its subtree never hears of it */
        count_answer(self, state, record, false);
        return;
    }

    pass_down(self, record);
    if (!locks) {
        count_answer(self, state, record, true);
    } else if (!pools) {
        decide(self, state, record);
    } else {
        record->pooled = true;
        if (!state->pooling) {
            state->pooling = true;
            dcop_set_timer_after(self,
                                 settings_of(self)->pooling_units * settings_of(self)->time_unit,
                                 DALO_POOL_TIMER);
        }
    }
}

/* Every variable ranks two requests the same way. */
static bool outranks(const lock_request *a, const lock_request *b) {
    return bid_beats((local_bid){a->gain, a->attempt.leader},
                     (local_bid){b->gain, b->attempt.leader});
}

void dcop_dalo_end_pooling(dcop_agent *self, dalo_state *state) {
    state->pooling = false;
    for (;;) {
        lock_record *best = NULL;
        for (lock_record *record = state->records; record; record = record->next) {
            if (record->pooled && (!best || outranks(record->request, best->request))) {
                best = record;
            }
        }
        if (!best) {
            return;
        }
        decide(self, state, best);
    }
}

void dcop_dalo_answer(dcop_agent *self, dalo_state *state, dalo_attempt attempt, bool accepted) {
    lock_record *record = *find(state, attempt);
    if (record) {
        count_answer(self, state, record, accepted);
    }
}

void dcop_dalo_release(dcop_agent *self, dalo_state *state, dalo_attempt attempt, bool commit) {
    lock_record **link = find(state, attempt);
    lock_record *record = *link;
    if (!record) {
        dcop_abort(self, "a lock was released that was never asked for");
    }
    *link = record->next;

    const change_entry *entries = record->request->entries;
    for (const change_entry *child = entries + 1; child < entries + entries->span;
         child += child->span) {
        signal_to(self, child->id, commit ? DALO_COMMIT : DALO_UNLOCK, attempt);
    }
    if (commit && record->held) {
        dcop_news_change_value(self, state, entries->wanted);
    }
    dcop_count(self, "locks_held", -record->held);
    dcop_release(self, record->request);
    dcop_release(self, record);
}
