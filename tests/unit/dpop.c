#include "check.h"
#include "problems.h"

#include "algorithms/dpop/sizes.h"
#include "model/builder.h"
#include "planners/registry.h"
#include "tables/wire.h"

TEST(agrees_with_brute_force_under_every_tree) {
    int infeasible = 0;
    for (uint64_t seed = 0; seed < 400; seed++) {
        dcop_problem *problem = assorted_problem(seed);
        dcop_cost best = brute_force(problem);
        infeasible += best == DCOP_FORBIDDEN;
        for (const dcop_planner *const *entry = dcop_planners; *entry; entry++) {
            const dcop_planner *planner = *entry;
            test_case("seed %d, %s", (int)seed, planner->name);
            const char *wire = seed % 2 ? "packed" : "fixed";
            dcop_experiment experiment =
                must_solve(problem, words("tree=%s wire=%s", planner->name, wire), seed);
            CHECK_EQUAL(experiment.cost, best);
            CHECK_EQUAL(experiment.status, best == DCOP_FORBIDDEN ? DCOP_INFEASIBLE : DCOP_OPTIMAL);
            dcop_experiment_free(&experiment);
        }
        dcop_problem_free(problem);
    }
    CHECK_THAT(infeasible > 20 && infeasible < 200, "%d problems were infeasible", infeasible);
}

/* a - b - c on a line, 30 m and 40 m apart. The tree is b with the children a and c. */
static dcop_problem *line_of_three(void) {
    dcop_error error;
    dcop_builder builder = {.error = &error};
    const double places[] = {0, 30, 70};
    for (int v = 0; v < 3; v++) {
        dcop_build_variable(&builder, words("%c", 'a' + v), NULL, 3);
        dcop_build_position(&builder, v, (dcop_point){places[v], 0, 0});
    }
    const dcop_cost costs[9] = {5, 1, 7, 2, 9, 4, 8, 3, 6};
    dcop_build_dense(&builder, NULL, 2, (int[]){0, 1}, costs);
    dcop_build_dense(&builder, NULL, 2, (int[]){1, 2}, costs);
    dcop_problem *problem = dcop_build_finish(&builder, 1);
    CHECK_OK(problem);
    return problem;
}

TEST(times_and_sizes_match_a_worked_example) {
    dcop_problem *problem = line_of_three();
    dcop_experiment experiment = must_solve(problem, "tree=max-degree operation-ns=1000", 1);
    const dcop_run_result *result = &experiment.solve;
    /* c joins 9 cells, b 3; each then looks up its value. c's messages cross 40 m twice. */
    CHECK_EQUAL(result->runtime, 80 * DCOP_MILLISECOND + INT64_C(1000) * (9 + 3 + 1 + 1));
    CHECK_EQUAL(result->messages, 4);
    CHECK_EQUAL(result->bytes, 2 * (100 + 4 + 3 * 8) + 2 * (100 + 4));
    CHECK_EQUAL(result->nccc, 9);
    CHECK_EQUAL(result->phases.count, 2);
    CHECK_TEXT(result->phases.items[0].name, "util");
    CHECK_EQUAL(result->phases.items[0].compute[1], 3000);
    CHECK_EQUAL(result->phases.items[0].compute[2], 9000);
    CHECK_EQUAL(result->phases.items[1].compute[1], 1000);
    dcop_experiment_free(&experiment);

    experiment =
        must_solve(problem, "tree=max-degree network=ideal wire=frodo message-checks=100", 1);
    CHECK_EQUAL(result->runtime, 500 * (9 + 3 + 1 + 1));
    CHECK_EQUAL(result->largest_message, 497); /* as FRODO 2.18.1 sends it */
    CHECK_EQUAL(result->nccc, 209);
    dcop_experiment_free(&experiment);
    dcop_problem_free(problem);
}

TEST(the_memory_forecast_is_safe_and_close) {
    problem_shape shape = {.variables = 19, .domain = 3, .density = 1.1, .exact_size = true};
    for (uint64_t seed = 0; seed < 4; seed++) {
        shape.most = seed % 2 ? 100 : 1000000;
        dcop_problem *problem = random_problem(shape, seed);
        dcop_experiment experiment = must_solve(problem, "tree=max-degree", seed);
        dcop_dpop_needs needs;
        CHECK(dcop_dpop_needs_for(problem, experiment.tree->nodes, experiment.tree->cells, &needs));
        CHECK(needs.memory > 1e6);
        CHECK(experiment.solve.peak_memory < needs.memory + 100000); /* the runtime's own */
        CHECK(experiment.solve.peak_memory > 0.6 * needs.memory);
        dcop_experiment_free(&experiment);
        dcop_problem_free(problem);
    }
}

TEST(a_problem_too_wide_is_refused_but_can_be_timed) {
    dcop_problem *problem = random_problem(
        (problem_shape){.variables = 28, .domain = 3, .density = 2, .exact_size = true}, 1);
    dcop_error error;
    dcop_experiment experiment;
    CHECK(!try_solve(problem, "", 1, &experiment, &error));
    CHECK_EQUAL(error.fault, DCOP_OUT_OF_MEMORY);
    CHECK_CONTAINS(error.message, "dry-run=on");
    dcop_experiment_free(&experiment);

    experiment = must_solve(problem, "dry-run=on", 1);
    double largest;
    dcop_wire wire = dcop_wire_from(&experiment.settings);
    CHECK_EQUAL(experiment.status, DCOP_DRY_RUN);
    CHECK_EQUAL(experiment.solve.phases.items[0].bytes,
                dcop_tree_util_bytes(experiment.tree, &wire, &largest));
    CHECK_EQUAL(experiment.solve.largest_message, largest);
    dcop_experiment_free(&experiment);
    dcop_problem_free(problem);
}
