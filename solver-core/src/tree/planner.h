/* The ways to choose a pseudo-tree. */
#ifndef DCOP_TREE_PLANNER_H
#define DCOP_TREE_PLANNER_H

#include "network/kind.h"
#include "tree/tree.h"

/* What a depth-first traversal ranks variables by: equations 1, 7, 8 and 9 of Tabakhi et al. */
typedef enum {
    DCOP_DEGREE,
    DCOP_WEIGHTED_SUM,
    DCOP_WEIGHTED_AVERAGE,
    DCOP_UNWEIGHTED_SUM
} dcop_score;

typedef struct dcop_planner dcop_planner;

typedef struct {
    const dcop_planner *planner;
    const dcop_settings *settings; /* resolved: the planner's, the run's and the network's */
    const dcop_network_kind *network;
    uint64_t seed;
    double memory_limit, deadline; /* as in a run; 0 for none */
} dcop_tree_request;

typedef struct {
    int *parents; /* given to the planner, to fill */
    bool proved;
    const char *note; /* a literal */
    dcop_tree_effort effort;
} dcop_tree_plan;

struct dcop_planner {
    const char *name, *summary;
    const dcop_option *options; /* or NULL */
    int revision;               /* as for an algorithm */
    bool (*plan)(const dcop_graph *graph, const dcop_tree_request *request, dcop_tree_plan *plan,
                 dcop_error *error);
    bool uses_network; /* the tree depends on the network, the wire model and the clock */
    bool by_scores;    /* a traversal by these two scores, which agents can also make themselves */
    dcop_score root_score, child_score;
};

extern const dcop_planner dcop_planners[]; /* ends with a row that has no name */

const dcop_planner *dcop_planner_find(const char *name, dcop_error *error);

/* Whether the tree, or the effort of building it, depends on the network. */
bool dcop_planner_uses_network(const dcop_planner *planner, const dcop_settings *resolved);

/* The problem must outlive the tree. */
dcop_tree *dcop_tree_plan_for(const dcop_problem *problem, const dcop_tree_request *request,
                              dcop_error *error);

#endif
