#include "tree/planner.h"

#include "base/machine.h"
#include "base/nearest.h"
#include "tree/distributed.h"
#include "tree/elimination.h"
#include "tree/search.h"
#include "tree/traversal.h"

static const dcop_option traversal_options[] = {
    {"distributed", DCOP_SWITCH, "off", 0, 0, NULL,
     "let the agents build the tree on the network, and time that apart"},
    {0}};

static bool plan_traversal(const dcop_graph *graph, const dcop_tree_request *request,
                           dcop_tree_plan *plan, dcop_error *error) {
    const dcop_planner *planner = request->planner;
    if (dcop_setting_on(request->settings, "distributed")) {
        return dcop_build_distributed(graph, request, plan, error);
    }
    return dcop_traverse_by_scores(graph, planner->root_score, planner->child_score,
                                   plan->parents) ||
           dcop_fail_memory(error);
}

#define TRAVERSAL(name_, root, child, summary_)                                                    \
    {                                                                                              \
        .name = (name_), .summary = (summary_), .options = traversal_options,                      \
        .plan = plan_traversal, .by_scores = true, .root_score = DCOP_##root,                      \
        .child_score = DCOP_##child                                                                \
    }

const dcop_planner dcop_planners[] = {
    TRAVERSAL("max-degree", DEGREE, DEGREE, "depth-first, most neighbours first"),
    TRAVERSAL("h1", WEIGHTED_SUM, WEIGHTED_SUM, "depth-first; root by mws, others by mws"),
    TRAVERSAL("h2", WEIGHTED_AVERAGE, WEIGHTED_SUM, "depth-first; root by mwa, others by mws"),
    TRAVERSAL("h3", UNWEIGHTED_SUM, WEIGHTED_SUM, "depth-first; root by mus, others by mws"),
    TRAVERSAL("h4", WEIGHTED_SUM, WEIGHTED_AVERAGE, "depth-first; root by mws, others by mwa"),
    TRAVERSAL("h5", WEIGHTED_AVERAGE, WEIGHTED_AVERAGE, "depth-first; root by mwa, others by mwa"),
    TRAVERSAL("h6", UNWEIGHTED_SUM, WEIGHTED_AVERAGE, "depth-first; root by mus, others by mwa"),
    TRAVERSAL("h7", WEIGHTED_SUM, UNWEIGHTED_SUM, "depth-first; root by mws, others by mus"),
    TRAVERSAL("h8", WEIGHTED_AVERAGE, UNWEIGHTED_SUM, "depth-first; root by mwa, others by mus"),
    TRAVERSAL("h9", UNWEIGHTED_SUM, UNWEIGHTED_SUM, "depth-first; root by mus, others by mus"),
    {.name = "min-fill",
     .summary = "the elimination tree of the min-fill order, for small tables",
     .plan = dcop_plan_min_fill},
    {.name = "optimal",
     .summary = "the depth-first tree of least generalized depth, by exact search",
     .options = dcop_optimal_options,
     .plan = dcop_plan_optimal},
    {.name = "shallowest",
     .summary = "a depth-first tree of small generalized depth, by annealing",
     .options = dcop_shallowest_options,
     .plan = dcop_plan_shallowest},
    {.name = "fastest",
     .summary = "a tree of small DPOP runtime on the chosen network, by annealing",
     .options = dcop_fastest_options,
     .plan = dcop_plan_fastest,
     .uses_network = true},
    {0}};

const dcop_planner *dcop_planner_find(const char *name, dcop_error *error) {
    dcop_nearest nearest = {.typed = name};
    for (const dcop_planner *planner = dcop_planners; planner->name; planner++) {
        if (dcop_nearest_offer(&nearest, planner->name)) {
            return planner;
        }
    }
    dcop_nearest_refuse(&nearest, "tree", error);
    return NULL;
}

bool dcop_planner_uses_network(const dcop_planner *planner, const dcop_settings *resolved) {
    return planner && (planner->uses_network ||
                       (planner->by_scores && dcop_setting_on(resolved, "distributed")));
}

dcop_tree *dcop_tree_plan_for(const dcop_problem *problem, const dcop_tree_request *request,
                              dcop_error *error) {
    dcop_graph graph;
    dcop_tree_plan plan = {0};
    dcop_tree *tree = NULL;
    bool ok = dcop_graph_open(&graph, problem, error);
    if (ok) {
        plan.parents = DCOP_NEW(&graph.arena, int, graph.count);
        ok = plan.parents || dcop_fail_memory(error);
    }
    double start = dcop_wall_seconds();
    ok = ok && request->planner->plan(&graph, request, &plan, error);
    double seconds = dcop_wall_seconds() - start;
    if (ok) {
        tree = dcop_tree_from_parents(&graph, plan.parents, error);
    }
    if (tree) {
        tree->planning_seconds = seconds;
        tree->proved = plan.proved;
        tree->note = plan.note;
        tree->effort = plan.effort;
    }
    dcop_graph_close(&graph);
    return tree;
}
