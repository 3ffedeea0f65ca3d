/* The groups that a variable leads, each with its best change for as long as that stays valid. */
#pragma once

#include "algorithms/dalo/view.h"
#include "tables/score.h"

typedef struct {
    local_score gain;  /* what the group's best change gains */
    int64_t solved_at; /* the view's clock when the group was solved, plus one; 0 for never */
} group_state;

typedef struct {
    dalo_view view;
    int size, count, capacity; /* `size` is the number of members in each group */
    /* For each group: its members' places in the view, and their best values. */
    int *members, *best;
    group_state *states;
    bool found; /* the groups have been listed */
} dalo_groups;

/* One variable's part in a change. The entries of a change are a tree from its leader, in preorder.
 */
typedef struct {
    int id;
    int expected, wanted; /* values; both -1 for a variable that only passes messages on */
    int span;             /* the entries in this one's subtree, itself included */
} change_entry;

/* Takes the first value, and opens the view. Gives that value. */
int dcop_groups_start(dalo_groups *groups, dcop_agent *self);
/* Gives whether the view is complete, and the first time finds the groups. */
bool dcop_groups_ready(dalo_groups *groups);

bool dcop_group_is_stale(const dalo_groups *groups, int group);
/* Solves the group if it is stale. */
local_score dcop_group_gain(dalo_groups *groups, int group);

/* The group's best change, with the variables that must hold still for it: the neighbours of those
 * that change or, if `whole`, of every member. `entries` has room for the whole view. */
void dcop_group_change(dalo_groups *groups, int group, bool whole, change_entry *entries);
