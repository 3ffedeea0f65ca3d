/* The groups that a variable leads, each with its best change for as long as that stays valid. */
#ifndef DCOP_ALGORITHMS_DALO_GROUPS_H
#define DCOP_ALGORITHMS_DALO_GROUPS_H

#include "algorithms/dalo/improve.h"

/* Rows for the option tables of all three algorithms. */
/* clang-format off */
#define DALO_K_OPTION {"k", DCOP_INTEGER, "3", 1, 1000, NULL, "the number of variables in a group"}
#define DALO_GROUP_OPTIONS                                                                         \
    {"start", DCOP_CHOICE, "random", 0, 0, "random|first", "each variable's value at the start"},  \
    {"group-table-cells", DCOP_INTEGER, "4000000", 0, 1e12, NULL,                                  \
     "a group that needs a larger table is solved by branch and bound"}
/* clang-format on */

typedef struct {
    dalo_score gain;
    int64_t solved_at; /* by the view's clock, plus one; 0 for never */
} group_state;

typedef struct {
    dalo_view view;
    int size, count, capacity;
    int *members, *best; /* `size` of each for each group; members are places in the view */
    group_state *states;
    bool found;
} dalo_groups;

/* One variable's part in a change. The entries of a change are a tree from its leader, in preorder.
 */
typedef struct {
    int id;
    int expected, wanted; /* values; both -1 for a variable that only passes messages on */
    int span;             /* of its subtree */
} change_entry;

/* Takes the first value, and opens the view for the setting `t` or `k`. */
int dcop_groups_start(dalo_groups *groups, dcop_agent *self);
/* Gives whether the view is complete, and the first time finds the groups. */
bool dcop_groups_ready(dalo_groups *groups);

bool dcop_group_is_stale(const dalo_groups *groups, int group);
/* Solves the group if it is stale. */
dalo_score dcop_group_gain(dalo_groups *groups, int group);

/* The group's best change, with the variables that must hold still for it: the neighbours of those
 * that change or, if `whole`, of every member. `entries` has room for the whole view. */
void dcop_group_change(dalo_groups *groups, int group, bool whole, change_entry *entries);

#endif
