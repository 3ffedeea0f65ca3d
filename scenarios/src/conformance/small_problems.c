#include "conformance/small_problems.h"

#include "base/random.h"
#include "model/builder.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_ARITY = 4 };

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
    if (!costs) {
        dcop_build_error(builder, "out of memory");
        return;
    }
    for (size_t i = 0; i < cells; i++) {
        uint64_t excess = dcop_random_bits(random) % (uint64_t)(shape.most - shape.least + 1);
        costs[i] = dcop_random_unit(random) < shape.forbidden ? DCOP_FORBIDDEN
                                                              : shape.least + (dcop_cost)excess;
    }
    dcop_build_dense(builder, NULL, arity, scope, costs);
    free(costs);
}

dcop_problem *dcop_small_problem(problem_shape shape, uint64_t seed, dcop_error *error) {
    dcop_builder builder = {.error = error, .maximise = shape.maximise};
    dcop_random random = {dcop_hash_text(seed, "test problem")};
    shape.arity = shape.arity ? shape.arity : 2;
    shape.most = shape.least || shape.most ? shape.most : 100;
    int count =
        shape.exact_size ? shape.variables : 1 + dcop_random_below(&random, shape.variables);
    for (int v = 0; v < count; v++) {
        int agent = shape.shared_agents ? dcop_random_below(&random, count / 2 + 1) : v;
        int size = shape.exact_size ? shape.domain : 1 + dcop_random_below(&random, shape.domain);
        char name[16];
        char owner[16];
        snprintf(name, sizeof name, "x%d", v);
        snprintf(owner, sizeof owner, "a%d", agent);
        if (dcop_build_variable(&builder, name, owner, size) < 0) {
            return dcop_build_finish(&builder, seed);
        }
    }
    for (int i = 0; i < shape.density * count * (count - 1) / 2 + 1; i++) {
        add_constraint(&builder, shape, &random);
    }
    return dcop_build_finish(&builder, seed);
}

problem_shape dcop_assorted_shape(uint64_t seed) {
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
    return shape;
}

dcop_cost dcop_brute_force(const dcop_problem *problem) {
    int values[DCOP_MOST_BRUTE_FORCE_VARIABLES] = {0};
    assert(problem->variable_count <= DCOP_MOST_BRUTE_FORCE_VARIABLES);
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
