/* The linear program behind the graph-specific bound. Its unknowns are each constraint's reward at
 * the local optimum and at the global one. Fixing the latter's sum makes the ratio linear. A set of
 * variables that may deviate gives a row: what the constraints that touch it hold now is at least
 * what those inside it would gain. */
#pragma once

#include "base/arena.h"
#include "dcop/problem.h"

#include <glpk.h>

typedef struct {
    const dcop_problem *problem;
    glp_prob *lp;
    double *held, *optimal; /* each constraint's reward at the local and at the global optimum */
    int *inside;            /* scratch: how many of a constraint's variables are in a set */
    int *columns;
    double *coefficients;
    int rows_added;
    double deadline; /* by dcop_wall_seconds, or 0 for none */
} dcop_program;

/* False when memory runs out. Close it either way. */
bool dcop_program_open(dcop_program *program, const dcop_problem *problem, dcop_arena *arena);
void dcop_program_close(dcop_program *program);

/* By how much the program's last optimum breaks a set's row. */
double dcop_program_violation(dcop_program *program, const int *variables, int count);
void dcop_program_add_row(dcop_program *program, const int *variables, int count);

int dcop_program_ms_left(const dcop_program *program);
/* False if it ran out of steps or time. Otherwise it gives the ratio. */
bool dcop_program_solve(dcop_program *program, int *steps_left, double *ratio);
