/* What a variable has been told of its surroundings: the constraints of the "core", which lies
 * within the radius, and the values of the core and of the fringe one hop further. */
#pragma once

#include "algorithms/dalo/settings.h"
#include "algorithms/dalo/subsets.h"

typedef struct {
    const dcop_constraint *constraint;
    const int *scope; /* as places in the view */
} view_constraint;

typedef struct {
    int id;
    const dcop_variable *variable; /* its neighbours and constraints; NULL in the fringe */
    int value, trial;              /* -1 while unknown; `trial` differs only during a search */
    int version;                   /* of its latest news: a count of changes, or KOPT's stage */
    int value_hops, variable_hops; /* the most hops that its value and constraints came with */
    int distance, parent; /* in the latest walk: its hops from the start, and the node before */
    int slot;             /* its place in the group at hand, or -1 */
    int64_t changed_at;   /* the view's clock when it or a neighbour last changed value */
    view_constraint *constraints;
} view_node;

typedef struct {
    dcop_agent *self;
    int radius;
    int count, capacity;
    view_node *nodes; /* by id; places are fixed once the view is complete */
    bool complete;
    double work_left; /* operations before this step passes the run's budget */

    /* Once it is complete: */
    int own;               /* the place of the view's own variable */
    dcop_adjacency *graph; /* a fringe node lists only its neighbours in the core */
    int *queue, *tuple;    /* scratch */
    int64_t clock;         /* counts changes of value */
} dalo_view;

void dcop_view_open(dalo_view *view, dcop_agent *self, int value);
/* Adds the variable if it is new. */
view_node *dcop_view_node(dalo_view *view, int id);
void dcop_view_set_value(dalo_view *view, view_node *node, int value);
/* Gives whether all is known, and the first time builds `graph`. */
bool dcop_view_complete(dalo_view *view);

/* The runtime looks at the budget only between steps, and a leader's step can last for ever. So a
 * step that finds or solves groups starts with dcop_view_begin_work, and gives up once it is
 * overdue. The run then ends before any other step can hear of it. */
static inline void dcop_view_begin_work(dalo_view *view) {
    view->work_left = settings_of(view->self)->budget_operations;
}

static inline void dcop_view_charge(dalo_view *view, int64_t operations, int64_t checks) {
    view->work_left -= (double)operations;
    dcop_charge(view->self, operations, checks);
}

static inline bool dcop_view_overdue(const dalo_view *view) {
    return view->work_left < 0;
}

/* Breadth first, for at most so many hops. Leaves the nodes in `queue`, and gives their number.
 * Of the others, `distance` is -1. */
int dcop_view_walk(dalo_view *view, int from, int hops);
