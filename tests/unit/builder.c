#include "check.h"

#include "base/random.h"
#include "model/builder.h"
#include "model/tuples.h"

#include <string.h>

static dcop_decimal decimal(const char *text) {
    dcop_decimal number;
    const char *end = dcop_decimal_scan(text, &number);
    CHECK_THAT(end && !*end, "%s is not read", text);
    return number;
}

static void add_unary(dcop_builder *builder, const char *name, const char *a, const char *b) {
    int variable = dcop_build_variable(builder, name, NULL, 2);
    dcop_table_spec spec = {
        .arity = 1, .sizes = (int[]){2}, .decimals = (dcop_decimal[]){decimal(a), decimal(b)}};
    dcop_build_constraint(builder, NULL, 1, &variable, dcop_build_table(builder, &spec));
}

static void check_value(const dcop_problem *problem, const int *assignment, const char *wanted) {
    char text[DCOP_VALUE_TEXT_SIZE];
    dcop_problem_value_text(problem, dcop_problem_cost(problem, assignment), text);
    CHECK_TEXT(text, wanted);
}

TEST(decimals_read_and_print_exactly) {
    const char *const cases[][2] = {{"-0.50", "-0.5"},
                                    {"+12", "12"},
                                    {".25e1", "2.5"},
                                    {"1E3", "1000"},
                                    {"7.", "7"},
                                    {"-0", "0"},
                                    {"1e-999", "0"},
                                    {"9007199254740993", "9007199254740993"},
                                    {"0.12345678901234567896", "0.123456789012345679"}};
    for (size_t i = 0; i < DCOP_COUNT(cases); i++) {
        char text[DCOP_VALUE_TEXT_SIZE];
        dcop_decimal_text(decimal(cases[i][0]), text);
        CHECK_TEXT(text, cases[i][1]);
    }
    dcop_decimal number;
    CHECK(!dcop_decimal_scan("9223372036854775807", &number));
    CHECK(!dcop_decimal_scan("1e19", &number) && !dcop_decimal_scan("-.", &number));
    CHECK(dcop_decimal_of_real(0.1 + 0.2, &number) && number.digits == 3 && number.decimals == 1);
}

TEST(rewards_of_mixed_scales_add_exactly) {
    dcop_error error;
    dcop_builder builder = {.error = &error, .maximise = true};
    add_unary(&builder, "x", "0.1", "3");
    add_unary(&builder, "y", "0.002", "-1");
    dcop_build_constant(&builder, decimal("10"));
    dcop_build_bound(&builder, decimal("9.1"));
    dcop_problem *problem = dcop_build_finish(&builder, 1);
    CHECK_OK(problem);
    check_value(problem, (int[]){0, 0}, "10.102");
    CHECK_EQUAL(dcop_problem_cost(problem, (int[]){1, 1}), -12000);
    CHECK_EQUAL(dcop_problem_cost(problem, (int[]){0, 1}), DCOP_FORBIDDEN);
    CHECK_CONTAINS(problem->notes[0], "placed at random");
    dcop_problem_free(problem);
}

TEST(long_decimals_get_the_finest_scale_that_fits) {
    dcop_error error;
    dcop_builder builder = {.error = &error};
    add_unary(&builder, "x", "0.12345678901234567", "0");
    add_unary(&builder, "y", "0", "1000000");
    dcop_problem *problem = dcop_build_finish(&builder, 1);
    CHECK_OK(problem);
    check_value(problem, (int[]){0, 1}, "1000000.123456789012");
    CHECK_CONTAINS(problem->notes[0], "rounded to 12 decimals");
    dcop_problem_free(problem);
}

TEST(the_first_fault_is_kept) {
    dcop_error error;
    dcop_builder builder = {.error = &error};
    add_unary(&builder, "x", "3e18", "0");
    add_unary(&builder, "y", "-3e18", "0");
    CHECK(!dcop_build_finish(&builder, 1));
    CHECK_CONTAINS(error.message, "overflow");
    builder = (dcop_builder){.error = &error, .file = "f", .line = 3};
    add_unary(&builder, "x", "1", "0");
    add_unary(&builder, "x", "1", "0");
    dcop_build_variable(&builder, "z", NULL, 0);
    CHECK(!dcop_build_finish(&builder, 1));
    CHECK_TEXT(error.message, "f:3: the variable 'x' is declared twice");
}

TEST(listed_tuples_cost_the_same_stored_sparsely_or_densely) {
    const int sizes[] = {6, 7, 8};
    for (size_t count = 0; count < 60; count += 3) {
        dcop_random random = {count};
        dcop_cost wanted[6 * 7 * 8], costs[60];
        int tuples[60][3], tuple[3] = {0};
        for (size_t cell = 0; cell < DCOP_COUNT(wanted); cell++) {
            wanted[cell] = DCOP_FORBIDDEN;
        }
        for (size_t i = 0; i < count; i++) {
            for (int axis = 0; axis < 3; axis++) {
                tuples[i][axis] = dcop_random_below(&random, sizes[axis]);
            }
            int cell = tuples[i][0] * 56 + tuples[i][1] * 8 + tuples[i][2];
            wanted[cell] = costs[i] = cell - 100;
        }
        dcop_error error;
        dcop_builder builder = {.error = &error};
        int z = dcop_build_variable(&builder, "z", "a", 8);
        int x = dcop_build_variable(&builder, "x", "a", 6);
        int y = dcop_build_variable(&builder, "y", "b", 7);
        dcop_table_spec spec = {
            3, sizes, true, count, tuples[0], costs, NULL, DCOP_DECIMAL_FORBIDDEN, false};
        dcop_build_constraint(&builder, NULL, 3, (int[]){x, y, z},
                              dcop_build_table(&builder, &spec));
        dcop_problem *problem = dcop_build_finish(&builder, 1);
        CHECK_OK(problem);
        CHECK_EQUAL(problem->constraints[0].table->sparse, count < 34);
        CHECK(memcmp(problem->variables[x].neighbours, (int[]){z, y}, 2 * sizeof(int)) == 0);
        size_t cell = 0;
        do {
            CHECK_EQUAL(dcop_problem_cost(problem, (int[]){tuple[2], tuple[0], tuple[1]}),
                        wanted[cell++]);
        } while (dcop_tuple_next(3, sizes, tuple));
        dcop_problem_free(problem);
    }
}
