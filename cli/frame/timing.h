/* The parts of an answer that solve, replay and tree share. */
#ifndef CLI_FRAME_TIMING_H
#define CLI_FRAME_TIMING_H

#include "frame/answer.h"
#include "traces/critical_path.h"

/* Fills in the three names, the settings, the seed and the limits. */
bool choose_method(const invocation *call, dcop_method *method, dcop_error *error);

/* Loads the problem and plans its tree, but solves nothing. */
typedef bool tree_reporter(const invocation *call, const dcop_method *method,
                           const dcop_solution *planned, dcop_error *error);
bool answer_from_tree(const invocation *call, tree_reporter *report, dcop_error *error);

/* Whether a flag needs the run's timeline. */
bool wants_timeline(const invocation *call);

/* Adds the runtime and the traffic, and what --details asks for; writes what --perfetto does.
 * `warning` is NULL, or one more besides the network's. */
bool put_timing(const invocation *call, json_t *answer, const dcop_timed_run *run,
                const char *warning, dcop_error *error);

/* Writes what --picture asks for. The tree may be NULL. */
bool draw_picture(const invocation *call, const dcop_problem *problem, const dcop_tree *tree,
                  dcop_error *error);

void put_metrics(json_t *answer, const dcop_outcome *outcome);
void put_tree(json_t *answer, const dcop_planner *planner, const dcop_tree *tree);

#endif
