/* The complete algorithms beside DPOP. */
#include "check.h"
#include "problems.h"

#include "model/builder.h"

#include <math.h>
#include <stdio.h>

static void check_optimal(const dcop_problem *problem, const char *how, uint64_t seed,
                          dcop_cost best) {
    test_case("seed %d, %s", (int)seed, how);
    dcop_experiment experiment = must_solve(problem, how, seed);
    CHECK_EQUAL(experiment.status, best == DCOP_FORBIDDEN ? DCOP_INFEASIBLE : DCOP_OPTIMAL);
    CHECK_EQUAL(experiment.cost, best);
    dcop_experiment_free(&experiment);
}

static void check_all(const dcop_problem *problem, uint64_t seed, dcop_cost best) {
    const char *const networks[] = {"network=delay overtaking=on", "network=delay delay-mean=0.01",
                                    "network=ideal", "network=distance"};
    const char *const trees[] = {"min-fill", "max-degree", "h5"};
    char how[128];
    snprintf(how, sizeof how, "%s tree=%s", networks[seed % 4], trees[seed % 3]);
    check_optimal(problem, words("algorithm=bfs-dpop %s", how), seed, best);
    check_optimal(problem, words("algorithm=brc-dpop %s", how), seed, best);
    check_optimal(problem, words("algorithm=cec-dpop pass-matrices=%d %s", seed % 7 > 2, how), seed,
                  best);
    check_optimal(problem, words("algorithm=adopt %s", how), seed, best);
    check_optimal(problem,
                  words("algorithm=ncbb cache-factor=%g %s", (double)(seed % 11) / 10, how), seed,
                  best);

    /* The rest take a third of the seeds, which keeps the sanitized run short. */
    if (seed % 13 > 3) {
        return;
    }
    check_optimal(problem, words("algorithm=bnb-adopt %s", how), seed, best);
    check_optimal(problem, words("algorithm=syncbb search-heuristics=%d %s", seed % 5 > 1, how),
                  seed, best);
    check_optimal(problem, words("algorithm=pt-fb search-heuristics=%d %s", seed % 5 > 1, how),
                  seed, best);
    check_optimal(problem,
                  words("algorithm=mb-dpop max-dimensions=%d wire=%s %s", 1 + (int)(seed / 4 % 3),
                        seed % 5 ? "fixed" : "packed", how),
                  seed, best);
}

TEST(all_agree_with_brute_force) {
    int infeasible = 0;
    for (uint64_t seed = 0; seed < 3000; seed++) {
        dcop_problem *problem = assorted_problem(seed);
        dcop_cost best = brute_force(problem);
        infeasible += best == DCOP_FORBIDDEN;
        check_all(problem, seed, best);
        dcop_problem_free(problem);
    }
    CHECK(infeasible > 150 && infeasible < 1500);
}

/* Deeper trees, longer paths and more changes of context than brute force can check. */
TEST(all_agree_with_dpop_on_larger_problems) {
    const char *const kinds[][2] = {{"random", "agents=12 density=0.25"},
                                    {"hard-random", "agents=12 density=0.25 domain=4"},
                                    {"hard-random", "agents=10 density=0.3 domain=4 planted=off"},
                                    {"meetings", "meetings=4 domain=3"},
                                    {"colouring", "agents=14 degree=3 clash=hard"}};
    for (uint64_t seed = 0; seed < 200; seed++) {
        dcop_problem *problem = generate(kinds[seed % 5][0], kinds[seed % 5][1], seed);
        dcop_experiment reference = must_solve(problem, "", seed);
        check_all(problem, seed, reference.cost);
        dcop_experiment_free(&reference);
        dcop_problem_free(problem);
    }
}

/* In a bushy tree, bounds are still on their way when the search that they were for has ended. */
TEST(pt_fb_bears_bounds_that_come_late) {
    for (uint64_t seed = 0; seed < 150; seed++) {
        dcop_problem *problem = generate("random", "agents=16 degree=2.4", seed);
        dcop_experiment reference = must_solve(problem, "", seed);
        check_optimal(problem,
                      words("algorithm=pt-fb search-heuristics=%d network=delay overtaking=on",
                            (int)(seed % 2)),
                      seed, reference.cost);
        dcop_experiment_free(&reference);
        dcop_problem_free(problem);
    }
}

static void relate(dcop_builder *builder, int a, char relation, int b) {
    dcop_cost costs[25];
    for (int i = 0; i < 25; i++) {
        int difference = i / 5 - i % 5;
        bool holds = relation == '<'   ? difference < 0
                     : relation == '>' ? difference > 0
                                       : difference == 0;
        costs[i] = relation == '~' ? i : holds ? 0 : DCOP_FORBIDDEN;
    }
    dcop_build_dense(builder, NULL, 2, (int[]){a, b}, costs);
}

TEST(figure_4_of_the_cec_paper) {
    enum { X1, X2, X3, X5, X6 };
    dcop_error error;
    dcop_builder builder = {.error = &error};
    for (const char *number = "12356"; *number; number++) {
        dcop_build_variable(&builder, words("x%c", *number), NULL, 5);
    }
    relate(&builder, X1, '<', X2);
    relate(&builder, X2, '=', X5);
    relate(&builder, X1, '=', X3);
    relate(&builder, X3, '>', X6);
    relate(&builder, X5, '~', X6);
    dcop_problem *problem = dcop_build_finish(&builder, 1);
    dcop_experiment experiment = must_solve(problem, "algorithm=cec-dpop", 1);
    CHECK_EQUAL(metric_of(&experiment, "cross_pairs"), 25);
    CHECK_EQUAL(metric_of(&experiment, "cross_pairs_kept"), 6);
    CHECK_EQUAL(experiment.cost, 10);
    const char *const phases[] = {"tree", "paths", "arcs", "consistency", "util", "value"};
    CHECK_EQUAL(experiment.solve.phases.count, DCOP_COUNT(phases));
    for (size_t i = 0; i < DCOP_COUNT(phases); i++) {
        CHECK_TEXT(experiment.solve.phases.items[i].name, phases[i]);
        CHECK(experiment.solve.phases.items[i].messages >= 4);
    }
    CHECK_EQUAL(experiment.solve.phases.items[4].messages, 4);
    dcop_experiment_free(&experiment);
    dcop_problem_free(problem);
}

static double util_bytes(const dcop_problem *problem, const char *how, int64_t *operations) {
    dcop_experiment experiment = must_solve(problem, how, 1);
    const dcop_run_result *result = &experiment.solve;
    CHECK_EQUAL(experiment.status, DCOP_OPTIMAL);
    CHECK_TEXT(result->phases.items[result->phases.count - 2].name, "util");
    double bytes = (double)result->phases.items[result->phases.count - 2].bytes;
    *operations = result->operations;
    dcop_experiment_free(&experiment);
    return bytes;
}

TEST(pruning_shrinks_the_work_and_the_messages) {
    for (uint64_t seed = 1; seed <= 3; seed++) {
        int64_t plain, pruned;
        dcop_problem *problem = generate("hard-random", "agents=10 density=0.5 domain=8", seed);
        CHECK(util_bytes(problem, "algorithm=brc-dpop", &pruned) <
              util_bytes(problem, "algorithm=dpop", &plain) / 3);
        CHECK(pruned < plain / 3);
        CHECK(util_bytes(problem, "algorithm=cec-dpop", &pruned) <
              util_bytes(problem, "algorithm=bfs-dpop", &plain) / 2);
        CHECK(pruned < plain / 2);
        dcop_problem_free(problem);
    }
}

TEST(sparse_tables_hold_the_papers_largest_size) {
    dcop_problem *problem =
        generate("hard-random", "agents=30 density=0.5 domain=10 hard-share=0.8", 1);
    dcop_experiment branch = must_solve(problem, "algorithm=brc-dpop", 1);
    dcop_experiment cross = must_solve(problem, "algorithm=cec-dpop", 1);
    CHECK(branch.tree->width >= 14 && branch.status == DCOP_OPTIMAL);
    CHECK_EQUAL(cross.cost, branch.cost);
    dcop_experiment_free(&branch);
    dcop_experiment_free(&cross);
    dcop_problem_free(problem);
}

TEST(the_cache_keeps_to_its_factor_and_saves_checks) {
    double checks[5] = {0};
    for (uint64_t seed = 1; seed <= 6; seed++) {
        dcop_problem *problem = generate("colouring", "clash=table", seed);
        for (int quarter = 0; quarter <= 4; quarter++) {
            dcop_experiment experiment = must_solve(
                problem, words("algorithm=ncbb tree=max-degree cache-factor=%g", quarter / 4.0),
                seed);
            double allowed = 0;
            for (int v = 0; v < problem->variable_count; v++) {
                allowed += experiment.tree->nodes[v].parent < 0
                               ? 0
                               : floor(quarter / 4.0 * experiment.tree->cells[v]);
            }
            CHECK(metric_of(&experiment, "cache_entries") <= allowed);
            CHECK(experiment.solve.peak_memory <
                  150000 + allowed * (40 + 4 * experiment.tree->width));
            CHECK((metric_of(&experiment, "cache_evictions") > 0) == (quarter > 0 && quarter < 4));
            checks[quarter] += (double)experiment.solve.nccc;
            dcop_experiment_free(&experiment);
        }
        dcop_problem_free(problem);
    }
    CHECK(checks[4] < checks[1] && checks[4] < 0.8 * checks[0]);
}
