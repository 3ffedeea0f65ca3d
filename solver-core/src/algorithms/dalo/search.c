/* A group's optimum by branch and bound, with the slots in order. Once a term has one member left,
 * it is added to that member's unary scores, whose minima are the bound. */
#include "algorithms/dalo/subproblem.h"

typedef struct {
    group_problem *group;
    local_score bound;
    int *best;
    /* For each slot, a list of the terms whose last member but one it is. Terms count from 1. */
    int *first_term, *next_term;
    int *last_slot;      /* for each term: the slot of its last member */
    local_score **added; /* for each term: what it has added to the last member's scores */
} search;

/* Adds the terms that `slot` leaves with one member to that member's scores, or takes them off. */
static void project(search *state, int slot, bool undo) {
    group_problem *group = state->group;
    for (int term = state->first_term[slot] - 1; term >= 0; term = state->next_term[term] - 1) {
        int last = state->last_slot[term];
        for (int value = 0; value < group->sizes[last]; value++) {
            local_score *score = &group->unary[last][value];
            if (undo) {
                *score = score_minus(*score, state->added[term][value]);
            } else {
                *trial_of(group, last) = value;
                state->added[term][value] = dcop_score_trial(group, group->terms[term].constraint);
                *score = score_plus(*score, state->added[term][value]);
            }
        }
    }
}

/* A lower bound on what the slots from `first` on will add. */
static local_score least_from(const group_problem *group, int first) {
    local_score total = {0};
    for (int slot = first; slot < group->count; slot++) {
        local_score least = group->unary[slot][0];
        for (int value = 1; value < group->sizes[slot]; value++) {
            least =
                score_below(group->unary[slot][value], least) ? group->unary[slot][value] : least;
        }
        total = score_plus(total, least);
    }
    return total;
}

static void branch(search *state, int slot, local_score so_far) {
    group_problem *group = state->group;
    if (slot == group->count) {
        state->bound = so_far;
        for (int i = 0; i < group->count; i++) {
            state->best[i] = *trial_of(group, i);
        }
        return;
    }
    local_score later = least_from(group, slot + 1);
    dcop_view_charge(group->view, group->sizes[slot], 0);
    for (int value = 0; value < group->sizes[slot] && !dcop_view_overdue(group->view); value++) {
        local_score with = score_plus(so_far, group->unary[slot][value]);
        if (score_below(score_plus(with, later), state->bound)) {
            *trial_of(group, slot) = value;
            project(state, slot, false);
            branch(state, slot + 1, with);
            project(state, slot, true);
        }
    }
}

void dcop_group_search(group_problem *group, local_score bound, int *best) {
    dcop_agent *self = group->view->self;
    int *numbers = dcop_alloc(self, group->count + 2 * (size_t)group->term_count, sizeof *numbers);
    search state = {group,
                    bound,
                    best,
                    numbers,
                    numbers + group->count,
                    numbers + group->count + group->term_count,
                    dcop_alloc(self, group->term_count, sizeof(local_score *))};

    for (int term = 0; term < group->term_count; term++) {
        int last = 0;
        int before_last = 0;
        for (int i = 0; i < group->terms[term].slot_count; i++) {
            int slot = group->terms[term].slots[i];
            if (slot > last) {
                before_last = last;
                last = slot;
            } else if (slot > before_last) {
                before_last = slot;
            }
        }
        state.last_slot[term] = last;
        state.added[term] = dcop_alloc(self, group->sizes[last], sizeof(local_score));
        state.next_term[term] = state.first_term[before_last];
        state.first_term[before_last] = term + 1;
    }

    branch(&state, 0, (local_score){0});
    for (int term = 0; term < group->term_count; term++) {
        dcop_release(self, state.added[term]);
    }
    dcop_release(self, state.added);
    dcop_release(self, numbers);
}
