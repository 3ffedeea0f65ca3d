#include "check.h"
#include "problems.h"

#include "algorithms/dalo/state.h"
#include "algorithms/registry.h"
#include "bound/bound.h"
#include "model/builder.h"

#include <glpk.h>
#include <string.h>

enum { MOST = 10, ENOUGH_STEPS = 100000 };

static local_score score(const dcop_problem *problem, const int *values) {
    local_score total = {0};
    for (const dcop_constraint *c = problem->constraints;
         c < problem->constraints + problem->constraint_count; c++) {
        int tuple[MOST];
        for (int axis = 0; axis < c->arity; axis++) {
            tuple[axis] = values[c->scope[axis]];
        }
        dcop_cost cost = dcop_table_cost(c->table, tuple);
        total.violations += cost == DCOP_FORBIDDEN;
        total.cost += cost == DCOP_FORBIDDEN ? 0 : cost - c->table->least;
    }
    return total;
}

/* Definitions 2 and 4 of Yin et al., for the deviating variables as bits. */
static bool may_deviate(const dcop_problem *problem, dcop_local_optimum criterion,
                        unsigned deviating) {
    bool inside =
        criterion.kind == DCOP_K_SIZE_OPTIMUM && __builtin_popcount(deviating) <= criterion.extent;
    for (int centre = 0;
         criterion.kind == DCOP_T_DISTANCE_OPTIMUM && centre < problem->variable_count; centre++) {
        unsigned group = 1U << centre;
        for (int hop = 0; hop < criterion.extent; hop++) {
            for (unsigned rest = group; rest; rest &= rest - 1) {
                const dcop_variable *member = &problem->variables[__builtin_ctz(rest)];
                for (int i = 0; i < member->neighbour_count; i++) {
                    group |= 1U << member->neighbours[i];
                }
            }
        }
        inside |= (deviating & ~group) == 0;
    }
    return inside;
}

static bool is_local_optimum(const dcop_problem *problem, dcop_local_optimum criterion,
                             const int *found) {
    int values[MOST] = {0};
    local_score own = score(problem, found);
    for (int v = 0; v < problem->variable_count;) {
        unsigned deviating = 0;
        for (int i = 0; i < problem->variable_count; i++) {
            deviating |= (unsigned)(values[i] != found[i]) << i;
        }
        if (score_below(score(problem, values), own) &&
            may_deviate(problem, criterion, deviating)) {
            return false;
        }
        for (v = 0;
             v < problem->variable_count && ++values[v] == problem->variables[v].domain->size;
             v++) {
            values[v] = 0;
        }
    }
    return true;
}

/* Watches DALO, and applies each commit at once and whole to an assignment of its own. */
static struct {
    const dcop_problem *problem;
    int values[MOST], commits[MOST];
    int commit_count;
    bool worsened;
} audit;

static void inspect(const dcop_agent *self, const dalo_state *state) {
    if (state->commits == audit.commits[self->id]) {
        return;
    }
    audit.commits[self->id] = state->commits;
    audit.commit_count++;
    local_score before = score(audit.problem, audit.values);
    for (int i = 0; i < state->proposal->entries->span; i++) {
        change_entry entry = state->proposal->entries[i];
        audit.values[entry.id] =
            entry.wanted == entry.expected ? audit.values[entry.id] : entry.wanted;
    }
    audit.worsened |= score_below(before, score(audit.problem, audit.values));
}

static void audited_start(dcop_agent *self, void *state) {
    dcop_dalo_t.start(self, state);
    audit.values[self->id] = ((dalo_state *)state)->value;
}

static void audited_message(dcop_agent *self, void *state, const dcop_message *message) {
    dcop_dalo_t.message(self, state, message);
    inspect(self, state);
}

static void audited_drained(dcop_agent *self, void *state) {
    dcop_dalo_t.drained(self, state);
    inspect(self, state);
}

static void audited_timer(dcop_agent *self, void *state, int tag) {
    dcop_dalo_t.timer(self, state, tag);
    inspect(self, state);
}

static dcop_experiment solve_audited(const dcop_problem *problem, dcop_local_optimum criterion,
                                     uint64_t seed) {
    dcop_algorithm audited = criterion.kind == DCOP_T_DISTANCE_OPTIMUM ? dcop_dalo_t : dcop_dalo_k;
    audited.start = audited_start;
    audited.message = audited_message;
    audited.drained = audited_drained;
    audited.timer = audited_timer;
    memset(&audit, 0, sizeof audit);
    audit.problem = problem;
    const char *how =
        words("%s=%d network=delay overtaking=on delay-mean=%d subset-locking=%d "
              "partial-sync=%d group-table-cells=%d",
              criterion.kind == DCOP_T_DISTANCE_OPTIMUM ? "t" : "k", criterion.extent,
              seed % 3 ? 100 : 5, seed % 5 > 1, seed % 11 > 4, seed % 13 > 4 ? 100000 : 0);
    dcop_error error;
    dcop_experiment experiment;
    CHECK_OK(try_algorithm(problem, &audited, how, seed, &experiment, &error));
    CHECK(!audit.worsened);
    CHECK(memcmp(audit.values, experiment.solve.assignment,
                 problem->variable_count * sizeof(int)) == 0);
    CHECK_EQUAL(metric_of(&experiment, "locks_held"), 0);
    return experiment;
}

static const dcop_local_optimum criteria[] = {
    {DCOP_T_DISTANCE_OPTIMUM, 0}, {DCOP_T_DISTANCE_OPTIMUM, 1}, {DCOP_T_DISTANCE_OPTIMUM, 2},
    {DCOP_K_SIZE_OPTIMUM, 1},     {DCOP_K_SIZE_OPTIMUM, 2},     {DCOP_K_SIZE_OPTIMUM, 3},
    {DCOP_K_SIZE_OPTIMUM, 4}};

static dcop_problem *reward_problem(uint64_t seed) {
    return random_problem((problem_shape){.variables = 9,
                                          .domain = 2,
                                          .arity = 2 + (int)(seed % 2),
                                          .density = 0.3,
                                          .exact_size = true,
                                          .maximise = true,
                                          .most = seed % 3 ? 100 : 1},
                          seed);
}

TEST(runs_end_unlocked_at_a_local_optimum_and_no_commit_loses_quality) {
    double conflicts = 0, commits = 0;
    for (uint64_t seed = 0; seed < 1400; seed++) {
        test_case("seed %d", (int)seed);
        dcop_problem *problem = seed % 2 ? assorted_problem(seed) : reward_problem(seed / 2);
        dcop_local_optimum criterion = criteria[seed % DCOP_COUNT(criteria)];
        dcop_experiment experiment = solve_audited(problem, criterion, seed);
        CHECK_EQUAL(experiment.solve.ending, DCOP_RAN_TO_END);
        CHECK(is_local_optimum(problem, criterion, experiment.solve.assignment));
        conflicts += metric_of(&experiment, "conflicts");
        commits += audit.commit_count;
        dcop_experiment_free(&experiment);
        dcop_problem_free(problem);
    }
    CHECK(conflicts > 1000 && commits > 2000);
}

TEST(kopt_settles_at_a_k_size_optimum_whatever_the_delays) {
    for (uint64_t seed = 0; seed < 120; seed++) {
        test_case("seed %d", (int)seed);
        dcop_problem *problem = seed % 3 ? assorted_problem(seed) : reward_problem(seed);
        dcop_local_optimum criterion = {DCOP_K_SIZE_OPTIMUM, 1 + (int)(seed % 4)};
        dcop_experiment delayed = must_solve(
            problem, words("algorithm=kopt k=%d network=delay overtaking=on", criterion.extent),
            seed);
        CHECK_EQUAL(metric_of(&delayed, "unsettled"), 0);
        CHECK(is_local_optimum(problem, criterion, delayed.solve.assignment));
        local_score last = {INT64_MAX, 0};
        for (int rounds = 1; rounds < 5; rounds++) {
            dcop_experiment cut = must_solve(
                problem, words("algorithm=kopt k=%d rounds=%d", criterion.extent, rounds), seed);
            local_score now = score(problem, cut.solve.assignment);
            CHECK(!score_below(last, now) &&
                  !score_below(now, score(problem, delayed.solve.assignment)));
            CHECK(metric_of(&cut, "unsettled") > 0 ||
                  is_local_optimum(problem, criterion, cut.solve.assignment));
            last = now;
            dcop_experiment_free(&cut);
        }
        dcop_experiment_free(&delayed);
        dcop_problem_free(problem);
    }
}

/* No leader could list or solve these groups in a lifetime. */
TEST(a_budget_ends_a_run_while_a_leader_still_works) {
    dcop_problem *problem = random_problem(
        (problem_shape){.variables = 40, .domain = 8, .density = 0.9, .exact_size = true}, 1);
    const char *methods[] = {"dalo-t t=2", "dalo-k k=20", "dalo-k k=40", "kopt k=20", "kopt k=40"};
    const char *budgets[] = {"budget-nclos=5000", "budget-ms=3"};
    for (size_t i = 0; i < 2 * DCOP_COUNT(methods); i++) {
        const char *how = words("algorithm=%s %s network=ideal", methods[i / 2], budgets[i % 2]);
        test_case("%s", how);
        dcop_experiment experiment = must_solve(problem, how, 1);
        CHECK_EQUAL(experiment.solve.ending, DCOP_AT_BUDGET);
        CHECK_EQUAL(experiment.status, DCOP_FEASIBLE);
        dcop_experiment_free(&experiment);
    }
    dcop_problem_free(problem);
}

TEST(a_run_that_ends_within_its_budget_is_at_a_local_optimum) {
    int ended = 0;
    for (uint64_t seed = 0; seed < 300; seed++) {
        test_case("seed %d", (int)seed);
        dcop_problem *problem = reward_problem(seed);
        dcop_experiment experiment = must_solve(
            problem,
            words("algorithm=dalo-t t=9 group-table-cells=0 budget-nclos=%d", 50 + 5 * (int)seed),
            seed);
        if (experiment.solve.ending == DCOP_RAN_TO_END) {
            CHECK_EQUAL(experiment.cost, brute_force(problem));
            ended++;
        }
        dcop_experiment_free(&experiment);
        dcop_problem_free(problem);
    }
    CHECK(ended > 30 && ended < 270);
}

static double graph_bound(const dcop_problem *problem, dcop_local_optimum criterion) {
    dcop_error error;
    dcop_bound bound;
    CHECK_OK(dcop_graph_bound(problem, criterion, ENOUGH_STEPS, 0, &bound, &error));
    CHECK(bound.exact);
    return bound.share;
}

/* The same program with a row for every set, as Yin et al. write it. */
static double full_program(const dcop_problem *problem, dcop_local_optimum criterion) {
    int count = problem->constraint_count;
    int columns[128];
    double row[128];
    glp_prob *lp = glp_create_prob();
    glp_add_cols(lp, 2 * count);
    for (unsigned set = 0; set < 1U << problem->variable_count; set++) {
        for (int c = 0; c < count; c++) {
            int inside = 0;
            for (int axis = 0; axis < problem->constraints[c].arity; axis++) {
                inside += (int)(set >> problem->constraints[c].scope[axis] & 1);
            }
            row[1 + c] = inside > 0;
            row[1 + count + c] = set == 0 ? 1 : -(inside == problem->constraints[c].arity);
        }
        for (int column = 1; column <= 2 * count; column++) {
            columns[column] = column;
            glp_set_col_bnds(lp, column, GLP_LO, 0, 0);
            glp_set_obj_coef(lp, column, column <= count);
        }
        if (may_deviate(problem, criterion, set)) {
            glp_set_mat_row(lp, glp_add_rows(lp, 1), 2 * count, columns, row);
            glp_set_row_bnds(lp, glp_get_num_rows(lp), set ? GLP_LO : GLP_FX, set == 0, 1);
        }
    }
    glp_term_out(GLP_OFF);
    CHECK_EQUAL(glp_simplex(lp, NULL), 0);
    double ratio = glp_get_obj_val(lp);
    glp_delete_prob(lp);
    return ratio;
}

TEST(the_bound_is_that_of_the_full_program_and_local_optima_keep_it) {
    for (uint64_t seed = 0; seed < 140; seed++) {
        test_case("seed %d", (int)seed);
        dcop_problem *problem = reward_problem(seed);
        dcop_local_optimum criterion = criteria[seed % DCOP_COUNT(criteria)];
        double full = full_program(problem, criterion);
        CHECK_NEAR(graph_bound(problem, criterion), full, 1e-6);
        CHECK(dcop_general_bound(problem, criterion) <= full + 1e-9);
        dcop_experiment experiment = solve_audited(problem, criterion, seed);
        CHECK((double)-experiment.cost >= full * (double)-brute_force(problem) - 1e-6);
        dcop_experiment_free(&experiment);
        dcop_problem_free(problem);
    }
}

/* Every edge rewards 0 0 and 1 1, and nothing else. */
static dcop_problem *agreement(int count, const int (*edges)[2], int edge_count, dcop_cost zeros,
                               dcop_cost ones) {
    dcop_error error;
    dcop_builder builder = {.error = &error, .maximise = true};
    for (int v = 0; v < count; v++) {
        dcop_build_variable(&builder, words("v%d", v + 1), NULL, 2);
    }
    for (int i = 0; i < edge_count; i++) {
        dcop_build_dense(&builder, NULL, 2, (int[]){edges[i][0] - 1, edges[i][1] - 1},
                         (dcop_cost[]){zeros, 0, 0, ones});
    }
    dcop_problem *problem = dcop_build_finish(&builder, 1);
    CHECK_OK(problem);
    return problem;
}

static double reward_from_zeros(const dcop_problem *problem, const char *how, double *groups) {
    dcop_experiment experiment = must_solve(problem, words("start=first algorithm=%s", how), 1);
    double reward = dcop_problem_value(problem, experiment.cost);
    *groups = metric_of(&experiment, "groups");
    dcop_experiment_free(&experiment);
    return reward;
}

TEST(figure_1_of_the_paper) {
    const int edges[][2] = {{1, 2}, {1, 4}, {2, 5}, {3, 4}, {4, 5}, {5, 6}};
    dcop_problem *problem = agreement(6, edges, 6, 3, 4);
    double groups;
    for (int k = 1; k <= 6; k++) {
        CHECK_EQUAL(reward_from_zeros(problem, words("dalo-k k=%d", k), &groups), k <= 4 ? 18 : 24);
    }
    CHECK_EQUAL(reward_from_zeros(problem, "dalo-t t=0", &groups), 18);
    CHECK_EQUAL(reward_from_zeros(problem, "dalo-t t=1", &groups), 18);
    CHECK_EQUAL(groups, 4);
    CHECK_EQUAL(reward_from_zeros(problem, "dalo-t t=2", &groups), 24);
    CHECK_EQUAL(groups, 1);
    CHECK_NEAR(dcop_general_bound(problem, (dcop_local_optimum){DCOP_K_SIZE_OPTIMUM, 3}),
               2.0 / (2 * 6 - 3 - 1), 1e-12);
    dcop_problem_free(problem);
}

TEST(kopt_refuses_rounds_that_never_reach_the_budget) {
    dcop_problem *problem = agreement(2, (const int[][2]){{1, 2}}, 1, 3, 4);
    const char *free_steps = "algorithm=kopt operation-ns=0 budget-ms=30000";
    dcop_error error;
    dcop_experiment experiment;
    CHECK(!try_solve(problem, words("%s network=ideal", free_steps), 1, &experiment, &error));
    CHECK_CONTAINS(error.message, "set rounds too");
    dcop_experiment_free(&experiment);

    experiment =
        must_solve(problem, words("%s network=delay delay=constant delay-mean=1", free_steps), 1);
    CHECK_EQUAL(experiment.solve.ending, DCOP_AT_BUDGET);
    CHECK_EQUAL(experiment.solve.messages, 2 * 30001);
    dcop_experiment_free(&experiment);
    dcop_problem_free(problem);
}

/* A star of 50 has 2^49 connected sets, but few that leave out one variable or none. */
TEST(groups_of_nearly_all_variables_are_found_at_once) {
    int edges[49][2];
    for (int i = 0; i < 49; i++) {
        edges[i][0] = 1;
        edges[i][1] = 2 + i;
    }
    dcop_problem *problem = agreement(50, (const int(*)[2])edges, 49, 3, 4);
    double groups;
    CHECK_EQUAL(reward_from_zeros(problem, "dalo-k k=50", &groups), 49 * 4);
    CHECK_EQUAL(groups, 1);
    CHECK_EQUAL(reward_from_zeros(problem, "dalo-k k=49", &groups), 49 * 4);
    CHECK_EQUAL(groups, 49);
    dcop_problem_free(problem);
}

TEST(the_bound_for_t_1_is_tight_on_the_papers_bipartite_graph) {
    for (int h = 2; h <= 5; h++) {
        int edges[25][2];
        for (int i = 0; i < h * h; i++) {
            edges[i][0] = 1 + i / h;
            edges[i][1] = 1 + h + i % h;
        }
        dcop_problem *problem = agreement(2 * h, (const int(*)[2])edges, h * h, 1, h);
        double groups;
        CHECK_EQUAL(reward_from_zeros(problem, "dalo-t t=1", &groups), h * h);
        CHECK_EQUAL(-brute_force(problem), h * h * h);
        CHECK_NEAR(dcop_general_bound(problem, (dcop_local_optimum){DCOP_T_DISTANCE_OPTIMUM, 1}),
                   1.0 / h, 1e-12);
        CHECK_NEAR(graph_bound(problem, (dcop_local_optimum){DCOP_T_DISTANCE_OPTIMUM, 1}), 1.0 / h,
                   1e-6);
        dcop_problem_free(problem);
    }
}
