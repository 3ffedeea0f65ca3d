#include "check.h"
#include "problems.h"

#include "base/settings.h"
#include "base/vector.h"
#include "formats/text.h"
#include "generators/family.h"
#include "model/tuples.h"
#include "network/routes.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* `keyed` is the family's name, then settings: "random agents=5". */
static dcop_problem *try_method(const char *keyed, int seed, dcop_error *error) {
    char text[256], *rest = text;
    snprintf(text, sizeof text, "%s", keyed);
    test_case("%s, seed %d", keyed, seed);
    const dcop_family *family = dcop_family_find(dcop_cut_word(&rest), error);
    dcop_settings settings = {0};
    parse_words(&settings, rest);
    CHECK(!family || dcop_settings_check(&settings, &family->options, 1, error));
    dcop_problem *problem = family ? dcop_family_generate(family, &settings, seed, error) : NULL;
    dcop_settings_free(&settings);
    return problem;
}

static dcop_problem *make(const char *keyed, int seed) {
    dcop_error error;
    dcop_problem *problem = try_method(keyed, seed, &error);
    CHECK_OK(problem);
    return problem;
}

static bool is_connected(const dcop_problem *problem) {
    int count = problem->variable_count, reached = 1;
    int *queue = calloc(2 * (size_t)count, sizeof *queue), *seen = queue + count;
    CHECK(queue);
    seen[0] = true;
    for (int next = 0; next < reached; next++) {
        const dcop_variable *variable = &problem->variables[queue[next]];
        for (int i = 0; i < variable->neighbour_count; i++) {
            if (!seen[variable->neighbours[i]]++) {
                queue[reached++] = variable->neighbours[i];
            }
        }
    }
    free(queue);
    return reached == count;
}

static int degree_sum(const dcop_problem *problem, int *greatest) {
    int sum = *greatest = 0;
    for (int v = 0; v < problem->variable_count; v++) {
        sum += problem->variables[v].neighbour_count;
        *greatest = DCOP_MAX(*greatest, problem->variables[v].neighbour_count);
    }
    return sum;
}

static int count_hard(const dcop_problem *problem) {
    int hard = 0;
    for (int c = 0; c < problem->constraint_count; c++) {
        hard += problem->constraints[c].table->forbids;
    }
    return hard;
}

TEST(graphs_are_simple_and_connected_with_the_stated_edges) {
    const struct {
        const char *keyed;
        int edges;
    } cases[] = {{"random agents=1", 0},
                 {"random agents=10 density=0.7", 32},
                 {"random agents=20 density=0.3", 57},
                 {"random agents=12 density=1", 66},
                 {"random agents=40 density=0", 39},
                 {"random agents=200 degree=2.1", 210},
                 {"colouring", 32},
                 {"scale-free agents=30", 57},
                 {"scale-free agents=60 degree-cap=4", 117},
                 {"scale-free agents=50 core=10 attach=3", 165},
                 {"nlpa agents=30 attach=1", 29}};
    for (size_t i = 0; i < DCOP_COUNT(cases) * 5; i++) {
        dcop_problem *problem = make(cases[i / 5].keyed, (int)i);
        int greatest;
        CHECK_EQUAL(problem->constraint_count, cases[i / 5].edges);
        CHECK_EQUAL(degree_sum(problem, &greatest), 2 * cases[i / 5].edges);
        CHECK(is_connected(problem));
        CHECK(!strstr(cases[i / 5].keyed, "degree-cap") || greatest == 4);
        dcop_problem_free(problem);
    }
}

/* Of the 16 labelled trees on four vertices, 4 are stars. Of the 15 connected graphs with four
 * edges, 12 have a vertex of degree 3. */
TEST(small_connected_graphs_are_uniform) {
    const char *const methods[] = {"random agents=4 degree=1.5", "random agents=4 degree=2"};
    const double shares[] = {4 / 16.0, 12 / 15.0};
    for (int i = 0; i < 2; i++) {
        int hubs = 0, greatest;
        for (int seed = 0; seed < 3000; seed++) {
            dcop_problem *problem = make(methods[i], seed);
            degree_sum(problem, &greatest);
            hubs += greatest == 3;
            dcop_problem_free(problem);
        }
        CHECK_NEAR(hubs / 3000.0, shares[i], 0.03);
    }
}

/* With m edges for each new vertex, a share of 2 / (m + 2) keeps degree m. */
TEST(attachment_follows_degree) {
    dcop_problem *linear = make("scale-free agents=20000 domain=1", 1);
    dcop_problem *steep = make("nlpa agents=2000 domain=2", 1);
    int lowest = 0, greatest;
    for (int v = 0; v < linear->variable_count; v++) {
        lowest += linear->variables[v].neighbour_count == 2;
    }
    CHECK_NEAR(lowest / 20000.0, 0.5, 0.015);
    degree_sum(steep, &greatest);
    CHECK(greatest > 1000 && steep->maximise);
    for (int c = 0; c < steep->constraint_count; c++) {
        CHECK(steep->constraints[c].table->most <= 0 &&
              steep->constraints[c].table->least >= -10000);
    }
    dcop_problem_free(linear);
    dcop_problem_free(steep);
}

/* The deviations are 99 / sqrt(12), and that of N(50, 25) cut to [1, 100]. */
TEST(coordinates_and_distances_follow_their_distributions) {
    const char *const methods[] = {
        "random agents=9000 degree=2 area-m=1000",
        "random agents=9000 degree=2 area-m=1000 placement=gaussian",
        "random agents=9000 degree=2 ms-per-metre=10 distances=sampled",
        "random agents=9000 degree=2 ms-per-metre=10 distances=sampled placement=gaussian"};
    for (int i = 0; i < 4; i++) {
        dcop_problem *problem = make(methods[i], 1);
        const dcop_layout *layout = &problem->layout;
        CHECK(i < 2 ? layout->link_count == 0 : layout->link_count == 9000 && !layout->positions);
        double sum = 0, squares = 0;
        for (int k = 0; k < 9000; k++) {
            double drawn =
                i < 2 ? layout->positions[k].x / 10 : (double)layout->links[k].time / 1e7;
            CHECK(drawn >= 1 && drawn <= 100);
            sum += drawn / 9000;
            squares += drawn * drawn / 9000;
        }
        CHECK_NEAR(sum, 50.3, 1.2);
        CHECK_NEAR(sqrt(squares - sum * sum), i % 2 ? 21.9 : 28.6, 0.6);
        dcop_problem_free(problem);
    }
}

TEST(only_the_seed_and_the_structure_choose_the_graph) {
    dcop_problem *first = make("random agents=12", 7);
    dcop_problem *moved = make("random agents=12 placement=gaussian", 7);
    dcop_problem *larger = make("random agents=13", 7), *next = make("random agents=12", 8);
    const int zeros[13] = {0};
    CHECK_EQUAL(dcop_problem_cost(first, zeros), dcop_problem_cost(moved, zeros));
    CHECK(first->layout.positions[0].x != larger->layout.positions[0].x);
    CHECK(first->layout.positions[0].x != next->layout.positions[0].x);
    dcop_problem_free(first);
    dcop_problem_free(moved);
    dcop_problem_free(larger);
    dcop_problem_free(next);
}

TEST(planted_problems_have_solutions_and_others_mostly_none) {
    const char *const methods[] = {"hard-random agents=6 domain=4 density=0.8 hard-share=0.75",
                                   "rlfa agents=5 domain=7 density=1 hard-share=1"};
    for (int i = 0; i < 2; i++) {
        int infeasible = 0;
        for (int seed = 0; seed < 20; seed++) {
            char keyed[128];
            snprintf(keyed, sizeof keyed, "%s planted=off", methods[i]);
            dcop_problem *planted = make(methods[i], seed), *wild = make(keyed, seed);
            CHECK(brute_force(planted) != DCOP_FORBIDDEN);
            CHECK(i == 0 ? count_hard(planted) == 9 : count_hard(planted) > 0);
            CHECK_EQUAL(count_hard(wild), i == 0 ? 9 : 10);
            infeasible += brute_force(wild) == DCOP_FORBIDDEN;
            dcop_problem_free(planted);
            dcop_problem_free(wild);
        }
        CHECK(infeasible > 10);
    }
}

TEST(small_problems_have_the_optimum_of_their_story) {
    const struct {
        const char *keyed;
        dcop_cost optimum;
    } cases[] = {{"colouring agents=5 density=1", 2},
                 {"colouring agents=4 density=1 clash=hard", DCOP_FORBIDDEN},
                 {"colouring agents=4 density=1 clash=weighted least-cost=9 most-cost=9", 9},
                 {"sensor rows=2 columns=3 targets=2 least-cost=7 most-cost=7", 0},
                 {"meetings agents=2 attendees=2 meetings=3 domain=2", DCOP_FORBIDDEN},
                 {"meetings agents=2 attendees=2 meetings=3 domain=3 least-cost=1 most-cost=1", 6},
                 {"microgrid agents=3 domain=2 least-cost=5 most-cost=5", 15}};
    for (size_t i = 0; i < DCOP_COUNT(cases); i++) {
        dcop_problem *problem = make(cases[i].keyed, 1);
        CHECK_EQUAL(brute_force(problem), cases[i].optimum);
        dcop_problem_free(problem);
    }
}

/* Three targets in a row need nine sensors of the eight, so one goes untracked. */
TEST(a_sensor_tracks_one_target) {
    dcop_problem *problem = make("sensor rows=2 columns=4 targets=3 least-cost=7 most-cost=7", 1);
    int choices[3] = {0}, values[12];
    dcop_cost best = DCOP_FORBIDDEN;
    do {
        for (int v = 0; v < 12; v++) {
            values[v] = choices[v / 4];
        }
        best = DCOP_MIN(best, dcop_problem_cost(problem, values));
    } while (dcop_tuple_next(3, (int[]){5, 5, 5}, choices));
    CHECK_EQUAL(best, 7);
    dcop_problem_free(problem);
}

TEST(any_number_of_sensors_makes_a_grid) {
    for (int agents = 4; agents < 30; agents++) {
        dcop_problem *problem = make(words("sensor agents=%d targets=99", agents), 1);
        CHECK_EQUAL(problem->layout.agent_count, agents);
        CHECK(problem->variable_count >= 4 && problem->note_count == 1);
        for (int v = 0; v < problem->variable_count; v += 4) {
            dcop_point first = problem->layout.positions[problem->variables[v].agent];
            dcop_point last = problem->layout.positions[problem->variables[v + 3].agent];
            CHECK(last.x == first.x + 10 && last.y == first.y + 10);
        }
        dcop_problem_free(problem);
    }
}

static void check_relays(const dcop_layout *layout) {
    for (int node = 0; node < layout->node_count; node++) {
        bool served = node == layout->agent_count;
        int end = node < layout->agent_count ? layout->node_count : node;
        for (int relay = layout->agent_count; relay < end; relay++) {
            dcop_point a = layout->positions[node], b = layout->positions[relay];
            served |= hypot(a.x - b.x, a.y - b.y) <= layout->relay_range;
        }
        CHECK_THAT(served, "%s is out of range", layout->names[node]);
    }
}

static void check_balance(const dcop_problem *problem, const dcop_constraint *balance) {
    int tuple[8] = {0};
    do {
        int64_t surplus = 0;
        for (int axis = 0; axis < balance->arity; axis++) {
            const dcop_variable *variable = &problem->variables[balance->scope[axis]];
            int64_t amount = dcop_domain_number(variable->domain, tuple[axis]);
            surplus += strstr(variable->name, "generates") ? amount : -amount;
        }
        CHECK_EQUAL(dcop_table_cost(balance->table, tuple), surplus ? DCOP_FORBIDDEN : 0);
    } while (dcop_tuple_next(balance->arity, balance->table->sizes, tuple));
}

TEST(microgrids_balance_and_every_house_reaches_the_mesh) {
    const char *const methods[] = {"microgrid domain=3", "microgrid domain=2 city=boston",
                                   "microgrid domain=2 city=san-francisco",
                                   "microgrid domain=4 agents=6 area-m=900 aggregator-range-m=45"};
    const int houses[] = {29, 54, 151, 6};
    for (int seed = 0; seed < 20; seed++) {
        dcop_problem *problem = make(methods[seed % 4], seed);
        CHECK_EQUAL(problem->layout.agent_count, houses[seed % 4]);
        CHECK(is_connected(problem));
        check_relays(&problem->layout);
        for (int c = problem->constraint_count - houses[seed % 4]; c < problem->constraint_count;
             c++) {
            check_balance(problem, &problem->constraints[c]);
        }
        dcop_problem_free(problem);
    }
}

TEST(impossible_settings_are_refused) {
    const char *const cases[][2] = {{"randon", "is 'random'"},
                                    {"random agents=5 degree=5", "degree must be below"},
                                    {"random agents=100000", "the limits are"},
                                    {"random least-cost=101", "above most-cost"},
                                    {"scale-free degree-cap=3", "below degree-cap"},
                                    {"scale-free core=2 attach=3", "core must be"},
                                    {"sensor targets=41", "do not fit the 40 cells"},
                                    {"meetings attendees=11", "more attendees"},
                                    {"rlfa least-separation=5", "above most-separation"},
                                    {"microgrid aggregator-range-m=20", "above the spacing"},
                                    {"microgrid area-m=100000", "the limit is 128"}};
    for (size_t i = 0; i < DCOP_COUNT(cases); i++) {
        dcop_error error;
        CHECK(!try_method(cases[i][0], 1, &error));
        CHECK_CONTAINS(error.message, cases[i][1]);
        CHECK_EQUAL(error.fault, DCOP_BAD_USAGE);
    }
}

static double metres_between(const dcop_problem *problem, int a, int b) {
    const dcop_point *points = problem->layout.positions;
    return hypot(points[a].x - points[b].x, points[a].y - points[b].y);
}

TEST(geometric_constrains_exactly_the_near_pairs) {
    const char *const methods[] = {"geometric agents=1", "geometric agents=40",
                                   "geometric agents=300 area-m=1000",
                                   "geometric agents=25 area-m=5000"};
    for (int trial = 0; trial < 12; trial++) {
        dcop_problem *problem = make(methods[trial % DCOP_COUNT(methods)], trial);
        int near_pairs = 0;
        for (int a = 0; a < problem->variable_count; a++) {
            for (int b = 0; b < a; b++) {
                near_pairs += metres_between(problem, a, b) <= 100;
            }
        }
        CHECK_EQUAL(problem->constraint_count, near_pairs);
        for (int c = 0; c < problem->constraint_count; c++) {
            const int *scope = problem->constraints[c].scope;
            CHECK(metres_between(problem, scope[0], scope[1]) <= 100);
        }
        CHECK(is_connected(problem));
        dcop_problem_free(problem);
    }

    int greatest;
    dcop_problem *problem = make("geometric agents=2000 degree=30", 1);
    CHECK_NEAR(degree_sum(problem, &greatest) / 2000.0, 30, 0.6);
    dcop_problem_free(problem);
}

TEST(a_connected_placement_has_a_route_between_any_two) {
    const char *const methods[] = {"random agents=20 placement=connected area-m=700",
                                   "scale-free agents=60 placement=connected area-m=9000",
                                   "meetings placement=connected area-m=500"};
    for (int trial = 0; trial < 15; trial++) {
        dcop_error error;
        dcop_problem *problem = make(methods[trial % DCOP_COUNT(methods)], trial);
        dcop_routes *routes = dcop_routes_open(&problem->layout, 150, &error);
        CHECK_OK(routes);
        for (int agent = 1; agent < problem->layout.agent_count; agent++) {
            CHECK(dcop_routes_hops(routes, agent, 0, &error) > 0);
        }
        dcop_routes_close(routes);
        dcop_problem_free(problem);
    }
}
