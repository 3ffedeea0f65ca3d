/* The best values for a group of variables, while all others keep theirs. */
#include "algorithms/dalo/subproblem.h"

/* Enters a constraint, unless a member in an earlier slot has. With one member it adds to that
 * member's unary scores, and with more it becomes a term. Gives how much of `slots` the term
 * uses. */
static int take_constraint(group_problem *group, int slot, const view_constraint *constraint,
                           int *slots) {
    int count = 0;
    for (int axis = 0; axis < constraint->constraint->arity; axis++) {
        int other = group->view->nodes[constraint->scope[axis]].slot;
        if (other >= 0 && other < slot) {
            return 0;
        }
        if (other >= 0) {
            slots[count++] = other;
        }
    }
    if (count > 1) {
        group->terms[group->term_count++] = (group_term){constraint, count, slots};
        return count;
    }
    for (int value = 0; value < group->sizes[slot]; value++) {
        *trial_of(group, slot) = value;
        group->unary[slot][value] =
            score_plus(group->unary[slot][value], dcop_score_trial(group, constraint));
    }
    return 0;
}

static local_score score_at(group_problem *group, const int *values) {
    local_score total = {0};
    for (int slot = 0; slot < group->count; slot++) {
        *trial_of(group, slot) = values[slot];
        total = score_plus(total, group->unary[slot][values[slot]]);
    }
    for (int i = 0; i < group->term_count; i++) {
        total = score_plus(total, dcop_score_trial(group, group->terms[i].constraint));
    }
    return total;
}

local_score dcop_improve(dalo_view *view, const int *members, int count, double table_limit,
                         int *best) {
    dcop_agent *self = view->self;
    group_problem group = {.view = view,
                           .members = members,
                           .count = count,
                           .sizes = dcop_alloc(self, count, sizeof(int)),
                           .unary = dcop_alloc(self, count, sizeof(local_score *))};
    size_t memberships = 0;
    for (int slot = 0; slot < count; slot++) {
        view_node *member = &view->nodes[members[slot]];
        member->slot = slot;
        best[slot] = member->value;
        group.sizes[slot] = member->variable->domain->size;
        group.unary[slot] = dcop_alloc(self, group.sizes[slot], sizeof(local_score));
        memberships += (size_t)member->variable->constraint_count;
    }

    group.terms = dcop_alloc(self, memberships / 2, sizeof *group.terms);
    int *slots = dcop_alloc(self, memberships + count, sizeof *slots);
    for (int slot = 0, used = 0; slot < count; slot++) {
        const view_node *member = &view->nodes[members[slot]];
        for (int i = 0; i < member->variable->constraint_count; i++) {
            used += take_constraint(&group, slot, &member->constraints[i], slots + used);
        }
    }

    local_score before = score_at(&group, best);
    if (!dcop_group_eliminate(&group, table_limit, best)) {
        dcop_group_search(&group, before, best);
    }
    local_score gain = score_minus(before, score_at(&group, best));
    dcop_charge(self, group.evaluations, group.evaluations);
    dcop_count(self, "evaluations", (double)group.evaluations);

    for (int slot = 0; slot < count; slot++) {
        view_node *member = &view->nodes[members[slot]];
        member->slot = -1;
        member->trial = member->value;
        dcop_release(self, group.unary[slot]);
    }
    dcop_release(self, slots);
    dcop_release(self, group.terms);
    dcop_release(self, group.unary);
    dcop_release(self, group.sizes);
    return gain;
}
