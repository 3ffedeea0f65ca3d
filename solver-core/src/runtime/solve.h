/* Solving a problem: plan a tree, open a network, run the agents, and judge their answer. */
#ifndef DCOP_RUNTIME_SOLVE_H
#define DCOP_RUNTIME_SOLVE_H

#include "runtime/run.h"
#include "tree/planner.h"

typedef struct {
    const dcop_algorithm *algorithm;
    const dcop_planner *planner; /* unused if the algorithm needs no tree */
    const dcop_network_kind *network;
    const dcop_network_kind *replay_network; /* or NULL; if set, the tree is planned for this one */
    const dcop_settings *settings; /* as given, or NULL; keys of no use here are ignored */
    uint64_t seed;
    double memory_limit, deadline; /* as in dcop_run_spec */
    bool keep_timeline;
} dcop_method;

typedef enum {
    DCOP_OPTIMAL,
    DCOP_FEASIBLE,
    DCOP_INFEASIBLE,
    DCOP_STOPPED, /* with neither a proof nor, for a local search, a feasible assignment */
    DCOP_DRY_RUN
} dcop_status;

typedef struct {
    dcop_status status;
    dcop_cost cost;         /* of outcome.assignment; DCOP_FORBIDDEN if it has none */
    bool finished;          /* false if it was cut off before it had an answer */
    dcop_settings settings; /* resolved */
    dcop_tree *tree;        /* or NULL */
    dcop_outcome outcome;
} dcop_solution;

/* The option tables that apply to a method. Any of its parts may be NULL, and so may a table.
 */
enum { DCOP_METHOD_TABLES = 6 };
void dcop_method_options(const dcop_method *method, const dcop_option *tables[DCOP_METHOD_TABLES]);
bool dcop_method_resolve(const dcop_method *method, dcop_settings *resolved, dcop_error *error);

/* Free the solution even if this fails; it may then still hold the tree. */
bool dcop_solve(const dcop_problem *problem, const dcop_method *method, dcop_solution *solution,
                dcop_error *error);
void dcop_solution_free(dcop_solution *solution);

/* The two stages of dcop_solve. The first resolves the settings and plans the tree, and needs no
 * algorithm in the method. A caller that runs a network of its own ends with dcop_solve_judge. */
bool dcop_solve_plan(const dcop_problem *problem, const dcop_method *method,
                     dcop_solution *solution, dcop_run_spec *spec, dcop_error *error);
bool dcop_solve_run(const dcop_method *method, const dcop_run_spec *spec, dcop_solution *solution,
                    dcop_error *error);
bool dcop_solve_judge(const dcop_run_spec *spec, dcop_solution *solution, dcop_error *error);

/* A finite cost in the file's own terms, if that is a whole number, which a double might round. */
bool dcop_problem_whole_value(const dcop_problem *problem, dcop_cost cost, int64_t *value);
const char *dcop_status_name(dcop_status status);

#endif
