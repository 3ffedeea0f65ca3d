#include "planners/planner.h"

#include "base/machine.h"

bool dcop_planner_uses_network(const dcop_planner *planner, const dcop_settings *resolved) {
    return planner->timed_with || (planner->is_distributed && planner->is_distributed(resolved));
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

dcop_search_settings dcop_search_settings_from(const dcop_settings *resolved) {
    dcop_search_settings search = {0};
    DCOP_READ_SETTINGS(resolved, dcop_search_settings, &search);
    return search;
}

dcop_build_settings dcop_build_settings_from(const dcop_settings *resolved) {
    dcop_build_settings build = {0};
    DCOP_READ_SETTINGS(resolved, dcop_build_settings, &build);
    return build;
}
