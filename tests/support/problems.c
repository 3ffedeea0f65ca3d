#include "problems.h"

#include "algorithms/registry.h"
#include "base/random.h"
#include "base/settings.h"
#include "check.h"
#include "model/builder.h"
#include "network/registry.h"
#include "planners/registry.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ARITY = 4, MOST_VARIABLES = 64 };

const char *words(const char *format, ...) {
    static char buffers[8][512];
    static int next;
    char *buffer = buffers[next++ % 8];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(buffer, sizeof buffers[0], format, arguments);
    va_end(arguments);
    return buffer;
}

static void add_constraint(dcop_builder *builder, problem_shape shape, dcop_random *random) {
    int count = (int)builder->variables.count;
    int arity = dcop_random_unit(random) < 0.7 ? 2 : 1 + dcop_random_below(random, shape.arity);
    arity = DCOP_MIN(DCOP_MIN(arity, count), MOST_ARITY);
    int scope[MOST_ARITY];
    size_t cells = 1;
    for (int axis = 0; axis < arity;) {
        scope[axis] = dcop_random_below(random, count);
        bool repeated = false;
        for (int earlier = 0; earlier < axis; earlier++) {
            repeated |= scope[earlier] == scope[axis];
        }
        if (!repeated) {
            cells *= (size_t)builder->variables.items[scope[axis++]].domain->size;
        }
    }
    dcop_cost *costs = calloc(cells, sizeof *costs);
    CHECK(costs);
    for (size_t i = 0; i < cells; i++) {
        uint64_t excess = dcop_random_bits(random) % (uint64_t)(shape.most - shape.least + 1);
        costs[i] = dcop_random_unit(random) < shape.forbidden ? DCOP_FORBIDDEN
                                                              : shape.least + (dcop_cost)excess;
    }
    dcop_build_dense(builder, NULL, arity, scope, costs);
    free(costs);
}

dcop_problem *random_problem(problem_shape shape, uint64_t seed) {
    dcop_error error;
    dcop_builder builder = {.error = &error, .maximise = shape.maximise};
    dcop_random random = {dcop_hash_text(seed, "test problem")};
    shape.arity = shape.arity ? shape.arity : 2;
    shape.most = shape.least || shape.most ? shape.most : 100;
    int count =
        shape.exact_size ? shape.variables : 1 + dcop_random_below(&random, shape.variables);
    for (int v = 0; v < count; v++) {
        int agent = shape.shared_agents ? dcop_random_below(&random, count / 2 + 1) : v;
        int size = shape.exact_size ? shape.domain : 1 + dcop_random_below(&random, shape.domain);
        dcop_build_variable(&builder, words("x%d", v), words("a%d", agent), size);
    }
    for (int i = 0; i < shape.density * count * (count - 1) / 2 + 1; i++) {
        add_constraint(&builder, shape, &random);
    }
    dcop_problem *problem = dcop_build_finish(&builder, seed);
    CHECK_OK(problem);
    return problem;
}

dcop_problem *assorted_problem(uint64_t seed) {
    static const dcop_cost ranges[][2] = {
        {0, 100}, {0, 2}, {-50, 50}, {0, 1000000}, {-(INT64_C(1) << 55), INT64_C(1) << 55}};
    dcop_random random = {dcop_hash_text(seed, "test shape")};
    const dcop_cost *range = ranges[dcop_random_below(&random, DCOP_COUNT(ranges))];
    problem_shape shape = {.variables = 8, .domain = 4, .least = range[0], .most = range[1]};
    shape.arity = 2 + dcop_random_below(&random, 3);
    shape.density = 0.1 + 0.7 * dcop_random_unit(&random);
    shape.forbidden = dcop_random_below(&random, 2) ? 0.45 * dcop_random_unit(&random) : 0;
    shape.shared_agents = dcop_random_below(&random, 2);
    shape.maximise = dcop_random_below(&random, 3) == 0;
    return random_problem(shape, seed);
}

dcop_cost brute_force(const dcop_problem *problem) {
    int values[MOST_VARIABLES] = {0};
    CHECK(problem->variable_count <= MOST_VARIABLES);
    dcop_cost best = DCOP_FORBIDDEN;
    for (int v = 0; v < problem->variable_count;) {
        dcop_cost cost = dcop_problem_cost(problem, values);
        best = DCOP_MIN(best, cost);
        for (v = 0;
             v < problem->variable_count && ++values[v] == problem->variables[v].domain->size;
             v++) {
            values[v] = 0;
        }
    }
    return best;
}

void parse_words(dcop_settings *settings, const char *words) {
    dcop_error error;
    char copy[512];
    char *rest;
    snprintf(copy, sizeof copy, "%s", words);
    for (char *word = strtok_r(copy, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        CHECK_OK(dcop_settings_parse(settings, word, &error));
    }
}

static dcop_method parse_method(dcop_settings *settings, const char *how,
                                const dcop_algorithm *algorithm) {
    static const dcop_option names[] = {
        {.name = "algorithm"}, {.name = "tree"}, {.name = "network"}, {0}};
    dcop_error error;
    parse_words(settings, "algorithm=dpop tree=min-fill network=distance");
    parse_words(settings, how);
    dcop_method method = {
        .algorithm =
            algorithm ? algorithm
                      : dcop_algorithm_find(dcop_setting_text(settings, "algorithm"), NULL, &error),
        .planner = dcop_planner_find(dcop_setting_text(settings, "tree"), &error),
        .network = dcop_network_find(dcop_setting_text(settings, "network"), &error),
        .settings = settings,
        .memory_limit = 1e9,
        .live = true,
        .keep_timeline = true};
    CHECK_OK(method.algorithm && method.planner && method.network);
    const dcop_option *tables[DCOP_METHOD_TABLES + 1] = {names};
    dcop_method_options(&method, tables + 1);
    CHECK_OK(dcop_settings_check(settings, tables, DCOP_COUNT(tables), &error));
    return method;
}

bool try_algorithm(const dcop_problem *problem, const dcop_algorithm *algorithm, const char *how,
                   uint64_t seed, dcop_solution *solution, dcop_error *error) {
    dcop_settings settings = {0};
    dcop_method method = parse_method(&settings, how, algorithm);
    method.seed = seed;
    bool ok = dcop_experiment_run(problem, &method, NULL, solution, error);
    dcop_settings_free(&settings);
    return ok;
}

bool try_solve(const dcop_problem *problem, const char *how, uint64_t seed, dcop_solution *solution,
               dcop_error *error) {
    return try_algorithm(problem, NULL, how, seed, solution, error);
}

dcop_solution must_solve(const dcop_problem *problem, const char *how, uint64_t seed) {
    dcop_error error;
    dcop_solution solution;
    CHECK_OK(try_solve(problem, how, seed, &solution, &error));
    return solution;
}

dcop_tree *must_plan(const dcop_problem *problem, const char *how) {
    dcop_error error;
    dcop_settings settings = {0};
    dcop_method method = parse_method(&settings, how, NULL);
    dcop_solution solution;
    dcop_run_spec spec;
    method.algorithm = NULL;
    CHECK_OK(dcop_experiment_prepare(problem, &method, &solution, &spec, &error));
    dcop_settings_free(&settings);
    dcop_settings_free(&solution.settings);
    return solution.tree;
}

double metric_of(const dcop_solution *solution, const char *name) {
    for (size_t i = 0; i < solution->outcome.metrics.count; i++) {
        if (strcmp(solution->outcome.metrics.items[i].name, name) == 0) {
            return solution->outcome.metrics.items[i].value;
        }
    }
    return 0;
}
