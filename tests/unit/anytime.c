#include "check.h"
#include "problems.h"

#include "algorithms/local/stamped.h"
#include "algorithms/registry.h"
#include "base/random.h"
#include "model/builder.h"
#include "model/tuples.h"

#include <string.h>

enum { VARIABLES = 6, VALUES = 3, ASSIGNMENTS = 729, ROUNDS = 12 };

/* A random tree and up to four more constraints, one of them ternary. Costs seldom tie. */
static dcop_problem *connected_problem(uint64_t seed) {
    dcop_error error;
    dcop_builder builder = {.error = &error};
    dcop_random random = {seed};
    for (int v = 0; v < VARIABLES; v++) {
        dcop_build_variable(&builder, words("x%d", v), words("a%d", seed % 3 ? v : v / 2), VALUES);
    }
    for (int c = 1; c < VARIABLES + (int)(seed % 5); c++) {
        int last = c < VARIABLES ? c : 2 + dcop_random_below(&random, VARIABLES - 2);
        int scope[] = {last, dcop_random_below(&random, last - (c == VARIABLES)), last - 1};
        dcop_cost costs[27];
        for (size_t cell = 0; cell < DCOP_COUNT(costs); cell++) {
            costs[cell] = dcop_random_below(&random, 10000) - 5000;
        }
        dcop_build_dense(&builder, NULL, c == VARIABLES ? 3 : 2, scope, costs);
    }
    dcop_problem *problem = dcop_build_finish(&builder, seed);
    CHECK_OK(problem);
    return problem;
}

/* Until the mechanism's first report, the answer is what the variables hold. From then on it is
 * at every instant, and so at any budget, one of `allowed` and no worse than before. */
static void check_every_answer(const dcop_experiment *experiment, const dcop_cost *allowed,
                               int count) {
    const dcop_quality *points = experiment->solve.quality.items;
    bool reported = false;
    for (size_t i = 0; i < experiment->solve.quality.count; i++) {
        CHECK(!reported || points[i].answer <= points[i - 1].answer);
        reported |= points[i].answer != points[i].current;
        int place = 0;
        while (place < count && allowed[place] != points[i].answer) {
            place++;
        }
        CHECK(!reported || place < count);
    }
}

TEST(als_reports_the_best_round) {
    const char *const methods[] = {"dsa move-chance=1", "dsa-sdp sdp-period=2", "mgm", "mgm2",
                                   "max-sum damping=0"};
    int beats_last_round = 0;
    for (uint64_t seed = 0; seed < 140; seed++) {
        test_case("seed %d", (int)seed);
        dcop_problem *problem = connected_problem(seed);
        const char *method = methods[seed / 5 % DCOP_COUNT(methods)];
        dcop_cost costs[ROUNDS + 1];
        dcop_cost best = DCOP_FORBIDDEN;
        for (int round = 1; round <= ROUNDS; round++) {
            dcop_experiment plain = must_solve(
                problem, words("algorithm=%s rounds=%d anytime=none", method, round), seed);
            costs[0] = plain.solve.quality.items[0].current;
            costs[round] = plain.solve.quality.items[plain.solve.quality.count - 1].current;
            best = DCOP_MIN(best, DCOP_MIN(costs[0], costs[round]));
            dcop_experiment_free(&plain);
        }
        dcop_experiment experiment =
            must_solve(problem,
                       words("algorithm=%s rounds=%d anytime=als network=delay "
                             "overtaking=%d",
                             method, ROUNDS, (int)seed % 2),
                       seed);
        CHECK_EQUAL(experiment.cost, best);
        CHECK(metric_of(&experiment, "anytime_messages") >= (VARIABLES - 1) * (ROUNDS + 2));
        check_every_answer(&experiment, costs, ROUNDS + 1);
        beats_last_round += best < costs[ROUNDS];
        dcop_experiment_free(&experiment);
        dcop_problem_free(problem);
    }
    CHECK(beats_last_round > 20);
}

/* A spy on a search: which views has each variable held? */
static const dcop_algorithm *spied;
static bool held[VARIABLES][ASSIGNMENTS];

static int view_number(const dcop_variable *variable, int own, const int *neighbours_values) {
    for (int i = 0; i < variable->neighbour_count; i++) {
        own = own * VALUES + neighbours_values[i];
    }
    return own;
}

static void note_view(const dcop_agent *self, const stamped_view *stamped) {
    const local_view *view = &stamped->view;
    if (stamped->unheard == 0) {
        held[self->id][view_number(self->variable, view->value, view->values)] = true;
    }
}

static void spy_on_message(dcop_agent *self, void *state, const dcop_message *message) {
    spied->message(self, state, message);
    note_view(self, state);
}

static void spy_on_step(dcop_agent *self, void *state) {
    spied->drained(self, state);
    note_view(self, state);
}

static dcop_experiment solve_spied(const dcop_problem *problem, const char *how, uint64_t seed) {
    dcop_error error;
    dcop_experiment experiment;
    const dcop_algorithm *const searches[] = {&dcop_async_dsa_sdp, &dcop_async_mgm};
    spied = searches[seed % 7 == 0];
    dcop_algorithm spy = *spied;
    spy.message = spy_on_message;
    spy.drained = spy_on_step;
    memset(held, 0, sizeof held);
    test_case("seed %d, %s", (int)seed, how);
    CHECK_OK(try_algorithm(problem, &spy,
                           words("anytime=aam network=delay overtaking=%d %s %s", (int)seed % 2,
                                 how, seed % 7 ? "sdp-period=3" : ""),
                           seed, &experiment, &error));
    return experiment;
}

/* The costs of all assignments that held views can compose, with the least first. */
static int composable_costs(const dcop_problem *problem, dcop_cost costs[ASSIGNMENTS]) {
    const int sizes[VARIABLES] = {VALUES, VALUES, VALUES, VALUES, VALUES, VALUES};
    int values[VARIABLES] = {0};
    int count = 0;
    do {
        bool composable = true;
        for (int v = 0; v < VARIABLES; v++) {
            const dcop_variable *variable = &problem->variables[v];
            int seen[VARIABLES];
            for (int i = 0; i < variable->neighbour_count; i++) {
                seen[i] = values[variable->neighbours[i]];
            }
            composable &= held[v][view_number(variable, values[v], seen)];
        }
        if (composable) {
            dcop_cost cost = dcop_problem_cost(problem, values);
            dcop_cost least = count ? costs[0] : cost;
            costs[count++] = DCOP_MAX(cost, least);
            costs[0] = DCOP_MIN(cost, least);
        }
    } while (dcop_tuple_next(VARIABLES, sizes, values));
    return count;
}

TEST(aam_without_a_limit_reports_the_best_that_held_views_compose) {
    int beats_last_values = 0;
    for (uint64_t seed = 0; seed < 200; seed++) {
        dcop_problem *problem = connected_problem(seed);
        dcop_experiment experiment = solve_spied(problem, "aam-contexts=0 rounds=20", seed);
        dcop_cost costs[ASSIGNMENTS] = {0};
        int count = composable_costs(problem, costs);
        CHECK(count > 0);
        CHECK_EQUAL(experiment.cost, costs[0]);
        check_every_answer(&experiment, costs, count);
        const dcop_quality *end =
            &experiment.solve.quality.items[experiment.solve.quality.count - 1];
        beats_last_values += experiment.cost < end->current;
        dcop_experiment_free(&experiment);
        dcop_problem_free(problem);
    }
    CHECK(beats_last_values > 50);
}

TEST(aam_reports_only_composed_assignments_under_a_limit_a_budget_or_loss) {
    const char *const hardships[] = {"aam-contexts=3 rounds=20", "budget-ms=90",
                                     "loss=0.1 announce=always rounds=40"};
    int reports[3] = {0};
    for (uint64_t seed = 0; seed < 270; seed++) {
        dcop_problem *problem = connected_problem(seed);
        dcop_experiment experiment = solve_spied(problem, hardships[seed / 90], seed);
        dcop_cost costs[ASSIGNMENTS];
        check_every_answer(&experiment, costs, composable_costs(problem, costs));
        const dcop_quality *end =
            &experiment.solve.quality.items[experiment.solve.quality.count - 1];
        CHECK_EQUAL(experiment.cost, end->answer);
        reports[seed / 90] += end->answer != end->current;
        dcop_experiment_free(&experiment);
        dcop_problem_free(problem);
    }
    CHECK_THAT(reports[0] > 10 && reports[1] > 10 && reports[2] > 10, "%d, %d and %d reports",
               reports[0], reports[1], reports[2]);
}

TEST(a_mechanism_loses_nothing_of_a_monotone_search) {
    const char *const pairs[][2] = {{"algorithm=amdls rounds=10", "anytime=aam"},
                                    {"algorithm=mgm rounds=10", "anytime=als"}};
    for (uint64_t seed = 0; seed < 200; seed++) {
        test_case("seed %d", (int)seed);
        dcop_problem *problem = assorted_problem(seed / 2);
        const char *const *pair = pairs[seed % 2];
        dcop_experiment plain = must_solve(problem, pair[0], seed);
        dcop_experiment wrapped =
            must_solve(problem, words("%s %s network=delay", pair[0], pair[1]), seed);
        /* AAM may also compose an assignment that was never held. */
        CHECK(seed % 2 ? wrapped.cost == plain.cost : wrapped.cost <= plain.cost);
        dcop_experiment_free(&plain);
        dcop_experiment_free(&wrapped);
        dcop_problem_free(problem);
    }
}

TEST(a_mechanism_of_the_wrong_kind_is_refused) {
    dcop_problem *problem = connected_problem(1);
    dcop_error error;
    dcop_experiment experiment;
    CHECK(!try_solve(problem, "algorithm=async-dsa anytime=als", 1, &experiment, &error));
    CHECK_CONTAINS(error.message, "use anytime=aam");
    dcop_experiment_free(&experiment);
    CHECK(!try_solve(problem, "algorithm=mgm anytime=aam", 1, &experiment, &error));
    CHECK_CONTAINS(error.message, "use anytime=als");
    dcop_experiment_free(&experiment);
    dcop_problem_free(problem);
}
