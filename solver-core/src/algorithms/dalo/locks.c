/* Lock requests go down the leader's tree, one answer for each subtree comes back, and a commit or
 * an unlock follows the request. A variable accepts only if it has the value that the leader
 * reckoned with, so that a leader with old news can do no harm. */
#include "algorithms/dalo/dalo.h"
#include "runtime/run.h"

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

static bool may_lock(const dalo_state *state, const change_entry *entry) {
    bool free = entry->expected == state->value;
    for (const lock_record *other = state->records; other; other = other->next) {
        free &= !other->held || other->request->entries->wanted == entry->wanted;
    }
    return free;
}

/* This may end the record. */
static void count_answer(dcop_agent *self, dalo_state *state, lock_record *record, bool accepted) {
    if (record->rejected || (accepted && --record->answers_due > 0)) {
        return;
    }
    record->rejected = !accepted;
    if (record->parent < 0) {
        dcop_dalo_conclude(self, state, accepted);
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
    bool locks = request->entries->wanted >= 0;
    bool pools = dcop_setting_on(self->settings, "partial-sync");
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
            dcop_step_set_timer(
                self, dcop_setting_integer(self->settings, "sync-window") * state->time_unit,
                DALO_POOL_TIMER);
        }
    }
}

/* Every variable ranks two requests the same way. */
static bool outranks(const lock_request *a, const lock_request *b) {
    return score_less(b->gain, a->gain) ||
           (!score_less(a->gain, b->gain) && a->attempt.leader < b->attempt.leader);
}

void dcop_dalo_end_pooling(dcop_agent *self, dalo_state *state) {
    state->pooling = false;
    for (;;) {
        lock_record *best = NULL;
        for (lock_record *record = state->records; record; record = record->next) {
            best = record->pooled && (!best || outranks(record->request, best->request)) ? record
                                                                                         : best;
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
        dcop_dalo_change_value(self, state, entries->wanted);
    }
    dcop_count(self, "locks_held", -record->held);
    dcop_release(self, record->request);
    dcop_release(self, record);
}
