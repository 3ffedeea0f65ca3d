#include "bound/program.h"

#include "base/machine.h"

#include <limits.h>
#include <math.h>

/* GLPK counts from 1. Constraint c has the columns 1 + c and 1 + count + c. */
bool dcop_program_open(dcop_program *program, const dcop_problem *problem, dcop_arena *arena) {
    int count = problem->constraint_count;
    *program = (dcop_program){.problem = problem,
                              .lp = glp_create_prob(),
                              .held = DCOP_NEW(arena, double, count),
                              .optimal = DCOP_NEW(arena, double, count),
                              .inside = DCOP_NEW(arena, int, count),
                              .columns = DCOP_NEW(arena, int, 2 * count + 1),
                              .coefficients = DCOP_NEW(arena, double, 2 * count + 1)};
    if (arena->failed) {
        return false;
    }

    glp_add_cols(program->lp, 2 * count);
    for (int c = 0; c < count; c++) {
        glp_set_col_bnds(program->lp, 1 + c, GLP_LO, 0, 0);
        glp_set_col_bnds(program->lp, 1 + count + c, GLP_LO, 0, 0);
        glp_set_obj_coef(program->lp, 1 + c, 1);
        program->columns[1 + c] = 1 + count + c;
        program->coefficients[1 + c] = program->optimal[c] = 1;
    }
    glp_add_rows(program->lp, 1);
    glp_set_mat_row(program->lp, 1, count, program->columns, program->coefficients);
    glp_set_row_bnds(program->lp, 1, GLP_FX, count, count);
    return true;
}

void dcop_program_close(dcop_program *program) {
    glp_delete_prob(program->lp);
}

/* Fills `columns` and `coefficients` with a set's row, and gives its length. Each constraint that
 * the set touches counts with what it holds, and each inside the set against that, with its optimal
 * reward. */
static int compose_row(dcop_program *program, const int *variables, int count) {
    const dcop_problem *problem = program->problem;
    int length = 0;
    for (int i = 0; i < count; i++) {
        const dcop_variable *variable = &problem->variables[variables[i]];
        for (int n = 0; n < variable->constraint_count; n++) {
            int c = (int)(variable->constraints[n] - problem->constraints);
            if (program->inside[c]++ == 0) {
                program->columns[++length] = 1 + c;
                program->coefficients[length] = 1;
            }
        }
    }

    for (int i = length; i > 0; i--) {
        int c = program->columns[i] - 1;
        if (program->inside[c] == problem->constraints[c].arity) {
            program->columns[++length] = 1 + problem->constraint_count + c;
            program->coefficients[length] = -1;
        }
        program->inside[c] = 0;
    }
    return length;
}

double dcop_program_violation(dcop_program *program, const int *variables, int count) {
    int constraints = program->problem->constraint_count;
    double violation = 0;
    for (int i = compose_row(program, variables, count); i > 0; i--) {
        int c = program->columns[i] - 1;
        violation += c < constraints ? -program->held[c] : program->optimal[c - constraints];
    }
    return violation;
}

void dcop_program_add_row(dcop_program *program, const int *variables, int count) {
    int length = compose_row(program, variables, count);
    int row = glp_add_rows(program->lp, 1);
    glp_set_mat_row(program->lp, row, length, program->columns, program->coefficients);
    glp_set_row_bnds(program->lp, row, GLP_LO, 0, 0);
    program->rows_added++;
}

int dcop_program_ms_left(const dcop_program *program) {
    double left =
        program->deadline > 0 ? 1000 * (program->deadline - dcop_wall_seconds()) : INFINITY;
    return (int)fmax(0, fmin(left, INT_MAX));
}

bool dcop_program_solve(dcop_program *program, int *steps_left, double *ratio) {
    int count = program->problem->constraint_count;
    glp_smcp control;
    glp_init_smcp(&control);
    control.msg_lev = GLP_MSG_OFF;
    control.meth = GLP_DUALP; /* new rows leave the last basis dual feasible */
    control.it_lim = *steps_left;
    control.tm_lim = dcop_program_ms_left(program);

    int steps_before = glp_get_it_cnt(program->lp);
    if (*steps_left <= 0 || glp_simplex(program->lp, &control) != 0 ||
        glp_get_status(program->lp) != GLP_OPT) {
        return false;
    }

    *steps_left -= 1 + glp_get_it_cnt(program->lp) - steps_before;
    *ratio = glp_get_obj_val(program->lp) / count;
    for (int c = 0; c < count; c++) {
        program->held[c] = glp_get_col_prim(program->lp, 1 + c);
        program->optimal[c] = glp_get_col_prim(program->lp, 1 + count + c);
    }
    return true;
}
