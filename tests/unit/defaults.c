/* No local search is a straw man at its defaults. tests/bench/defaults.sh is the whole survey. */
#include "check.h"
#include "problems.h"

#include "base/random.h"
#include "model/builder.h"

#include <string.h>

static const char *const searches[] = {"dsa",       "dsa-sdp",  "dsan",      "mgm",
                                       "mgm2",      "gdba",     "max-sum",   "max-sum-advp",
                                       "d-gibbs",   "amdls",    "async-dsa", "async-dsa-sdp",
                                       "async-mgm", "kopt k=2", "dalo-k k=2"};
static const char random_start[] = "dsa move-chance=0 rounds=1";

typedef struct {
    const char *family, *shape;
    bool is_hard; /* so answers are measured by their violations */
} problem_kind;

static double mean_of(problem_kind kind, int seeds, const char *method, const char *how) {
    double sum = 0;
    for (int seed = 1; seed <= seeds; seed++) {
        dcop_problem *problem = generate(kind.family, kind.shape, seed);
        dcop_experiment run = must_solve(problem, words("algorithm=%s %s", method, how), seed);
        sum += kind.is_hard ? run.violations : (double)run.cost;
        dcop_experiment_free(&run);
        dcop_problem_free(problem);
    }
    return sum / seeds;
}

/* Each search must go this share of the way from a random assignment to MGM's local optimum. */
static void check_progress(problem_kind kind, const char *how, double least_share) {
    int seeds = kind.is_hard ? 6 : 2; /* a handful of violations is a coarse measure */
    double start = mean_of(kind, seeds, random_start, "");
    double settled = mean_of(kind, seeds, "mgm", "");
    CHECK(settled < start);
    for (size_t s = 0; s < DCOP_COUNT(searches); s++) {
        if (strstr(how, "rounds") && strstr(searches[s], "dalo")) {
            continue; /* it has no rounds */
        }
        test_case("%s %s on %s %s", searches[s], how, kind.family, kind.shape);
        double share = (start - mean_of(kind, seeds, searches[s], how)) / (start - settled);
        CHECK_THAT(share >= least_share, "only %g of the way", share);
    }
}

static const problem_kind kinds[] = {
    {"random", "agents=14 density=0.4 domain=5 most-cost=100000", false},
    {"nlpa", "agents=14 domain=4", false},
    {"colouring", "agents=20 degree=9", false},
    {"hard-random", "agents=14 density=0.3 domain=5", true},
    {"meetings", "agents=6 meetings=4", true},
    {"microgrid", "agents=6 domain=3", true}};

/* These long runs judge figures, which are the same in the plain build. The short ones below take a
 * sanitizer through the same code. */
#ifndef __SANITIZE_ADDRESS__
TEST(every_default_goes_far_by_its_rounds_and_within_a_budget) {
    for (size_t k = 0; k < DCOP_COUNT(kinds); k++) {
        check_progress(kinds[k], "", 0.7);
        check_progress(kinds[k], "network=delay budget-ms=3000", 0.7);
    }
}
#endif

TEST(a_short_run_is_well_ahead_of_its_start) {
    for (size_t k = 0; k < DCOP_COUNT(kinds); k++) {
        check_progress(kinds[k], "network=delay budget-ms=500", 0.2);
        check_progress(kinds[k], "rounds=10", 0.2);
    }
}

/* At a chance of 0.7, the whole graph swings from one colour to the next. */
TEST(dsa_stays_calm_in_a_crowd) {
    const char *const methods[] = {"dsa", "dsa-sdp", "async-dsa", "async-dsa-sdp"};
    problem_kind crowd = {"colouring", "agents=80", false};
    double settled = mean_of(crowd, 2, "amdls", "rounds=10");
    for (size_t m = 0; m < DCOP_COUNT(methods); m++) {
        test_case("%s", methods[m]);
        CHECK(mean_of(crowd, 2, methods[m], "rounds=70") < 1.05 * settled);
    }
    CHECK(mean_of(crowd, 2, "dsa", "rounds=70 move-chance=0.7") > 1.5 * settled);
}

/* Were it to draw at every note, it would end near its random start of 37, on any of these. */
TEST(async_dsa_colours_a_graph_at_any_pace_of_messages) {
    const char *const networks[] = {"", "network=ideal", "network=delay loss=0.3",
                                    "network=estimate transport=broadcast budget-ms=3000"};
    for (size_t n = 0; n < DCOP_COUNT(networks); n++) {
        test_case("%s", networks[n]);
        double cost =
            mean_of((problem_kind){"colouring", "agents=30", false}, 10, "async-dsa", networks[n]);
        CHECK_THAT(cost <= 10.2, "a mean of %g", cost);
    }
}

/* If every wait for an echo that notes cut short left that echo under way, steps would multiply. */
TEST(async_dsa_sends_no_more_than_its_synchronous_form) {
    dcop_problem *problem = generate("colouring", "agents=50 degree=6 domain=4", 5);
    dcop_experiment rounds = must_solve(problem, "algorithm=dsa budget-ms=8000", 5);
    const char *const methods[] = {"async-dsa-sdp", "async-dsa dsa-variant=c"};
    for (size_t m = 0; m < DCOP_COUNT(methods); m++) {
        dcop_experiment run =
            must_solve(problem, words("algorithm=%s budget-ms=8000", methods[m]), 5);
        CHECK((double)run.solve.messages < 1.5 * (double)rounds.solve.messages);
        dcop_experiment_free(&run);
    }
    dcop_experiment_free(&rounds);
    dcop_problem_free(problem);
}

/* Its default rounds are a multiple of its period, so its last step would be one that explores. */
TEST(async_dsa_sdp_settles_before_it_ends) {
    problem_kind dense = {"random", "agents=20 density=0.7 domain=5", false};
    CHECK(mean_of(dense, 3, "async-dsa-sdp", "rounds=200") < mean_of(dense, 3, "mgm", ""));
}

TEST(dsa_sdp_does_not_answer_with_what_it_explores) {
    problem_kind dense = {"random", "agents=20 density=0.7 domain=5", false};
    double before = mean_of(dense, 3, "dsa-sdp", "rounds=39");
    CHECK(mean_of(dense, 3, "dsa-sdp", "rounds=40") == before);
    CHECK(mean_of(dense, 3, "dsa-sdp", "rounds=59") == before);
    CHECK(mean_of(dense, 3, "dsa-sdp", "rounds=60") != before);
}

/* The longest path has over 100 variables. Six phases of that length give about 334,500. */
TEST(advp_propagates_values_however_long_the_paths) {
    problem_kind deep = {"random", "agents=150 density=0.7 domain=10", false};
    CHECK(mean_of(deep, 1, "max-sum-advp", "") <= 334500);
    CHECK(mean_of(deep, 1, "max-sum-advp", "rounds=20") <= 1.02 * 334500);
}

/* Values that are propagated before the beliefs have crossed the graph end half as high again. */
TEST(advp_takes_whole_phases_where_they_fit) {
    problem_kind grid = {"microgrid", "agents=15", true};
    CHECK(mean_of(grid, 4, "max-sum-advp", "") <=
          mean_of(grid, 4, "max-sum-advp", "phase-rounds=25"));
}

#ifndef __SANITIZE_ADDRESS__ /* this too only judges the figures of long runs */
TEST(the_default_temperatures_are_among_the_best) {
    problem_kind sparse = {"random", "agents=70 density=0.1 domain=10", false};
    double greedy = mean_of(sparse, 4, "dsa", "move-chance=0.7");
    double tuned = mean_of(sparse, 4, "d-gibbs", "temperature=20");
    CHECK(tuned < 0.9 * mean_of(sparse, 4, "d-gibbs", "temperature=1"));
    CHECK(mean_of(sparse, 4, "d-gibbs", "") < 1.02 * tuned);
    CHECK(mean_of(sparse, 4, "dsan", "") < 0.953 * greedy);
}
#endif

enum { SIZE = 4, CELLS = SIZE * SIZE, PENALTY = 1000000 };

/* The first table's costs are multiplied by `steep` besides `scale`. Equal neighbours may cost a
 * million. That penalty stands among the ordinary costs, or those move to tables of their own. */
typedef struct {
    int count;
    dcop_cost scale, steep;
    enum { NO_PENALTY, PENALTY_APART, PENALTY_MIXED } penalty;
} ring_shape;

/* A ring of random tables with costs below 100, before they are scaled. */
static dcop_problem *ring(ring_shape shape) {
    dcop_error error;
    dcop_builder builder = {.error = &error};
    dcop_random random = {1};
    for (int v = 0; v < shape.count; v++) {
        dcop_build_variable(&builder, words("x%d", v), NULL, SIZE);
    }
    for (int v = 0; v < shape.count; v++) {
        dcop_cost costs[CELLS];
        for (int cell = 0; cell < CELLS; cell++) {
            costs[cell] =
                dcop_random_below(&random, 100) * shape.scale * (v == 0 ? shape.steep : 1);
        }
        if (shape.penalty == PENALTY_APART) {
            dcop_build_dense(&builder, NULL, 1, &v, costs);
            memset(costs, 0, sizeof costs);
        }
        for (int value = 0; shape.penalty != NO_PENALTY && value < SIZE; value++) {
            costs[value * SIZE + value] = PENALTY;
        }
        dcop_build_dense(&builder, NULL, 2, (int[]){v, (v + 1) % shape.count}, costs);
    }
    dcop_problem *problem = dcop_build_finish(&builder, 1);
    CHECK_OK(problem);
    return problem;
}

TEST(the_unit_of_cost_changes_no_move_of_a_warm_search) {
    dcop_problem *small = ring((ring_shape){12, 1, 1, NO_PENALTY});
    dcop_problem *large = ring((ring_shape){12, 1000, 1, NO_PENALTY});
    for (uint64_t seed = 0; seed < 20; seed++) {
        const char *how = seed % 2 ? "algorithm=dsan rounds=30" : "algorithm=d-gibbs rounds=5";
        dcop_experiment first = must_solve(small, how, seed);
        dcop_experiment second = must_solve(large, how, seed);
        CHECK_EQUAL(1000 * first.cost, second.cost);
        dcop_experiment_free(&first);
        dcop_experiment_free(&second);
    }
    dcop_problem_free(small);
    dcop_problem_free(large);
}

TEST(one_steep_table_does_not_melt_the_rest) {
    dcop_problem *plain = ring((ring_shape){12, 1, 1, NO_PENALTY});
    dcop_problem *steep = ring((ring_shape){12, 1, 1000000, NO_PENALTY});
    dcop_cost rest[2];
    for (int i = 0; i < 2; i++) {
        dcop_experiment run = must_solve(i ? steep : plain, "algorithm=dsan", 1);
        rest[i] = run.cost % 1000000;
        dcop_experiment_free(&run);
    }
    CHECK(rest[1] < 3 * rest[0] / 2);
    dcop_problem_free(plain);
    dcop_problem_free(steep);
}

TEST(the_temperature_does_not_follow_large_penalties) {
    for (int mixed = 0; mixed < 2; mixed++) {
        dcop_problem *problem = ring((ring_shape){30, 1, 1, mixed ? PENALTY_MIXED : PENALTY_APART});
        dcop_cost greedy = 0, annealed = 0;
        for (uint64_t seed = 1; seed <= 6; seed++) {
            dcop_experiment cold = must_solve(problem, "algorithm=mgm", seed);
            dcop_experiment warm = must_solve(problem, "algorithm=dsan budget-ms=60000", seed);
            greedy += cold.cost;
            annealed += warm.cost;
            dcop_experiment_free(&cold);
            dcop_experiment_free(&warm);
        }
        /* One penalty would be hundreds of times these. */
        CHECK_THAT(annealed < 2 * greedy, "%lld against %lld", (long long)annealed,
                   (long long)greedy);
        dcop_problem_free(problem);
    }
}

TEST(gdba_meets_hard_constraints_that_whole_tables_weights_do_not) {
    problem_kind field = {"sensor", "", true};
    CHECK_NEAR(mean_of(field, 3, "gdba", ""), 0, 0);
    CHECK(mean_of(field, 3, "gdba", "scope=table") > 1);
}
