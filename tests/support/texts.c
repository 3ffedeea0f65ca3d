#include "texts.h"

#include "check.h"
#include "problems.h"

dcop_problem *try_text(const char *text, const char *how, dcop_error *error) {
    test_case("%.200s", text);
    dcop_settings settings = {0};
    parse_words(&settings, how);
    dcop_problem *problem = dcop_problem_read(scratch_file("input", text), &settings, 1, error);
    dcop_settings_free(&settings);
    return problem;
}

void check_optimum(const char *text, const char *wanted) {
    dcop_error error;
    dcop_problem *problem = try_text(text, "colours=2", &error);
    CHECK_OK(problem);
    char value[DCOP_VALUE_TEXT_SIZE] = "infeasible";
    dcop_cost best = brute_force(problem);
    if (best != DCOP_FORBIDDEN) {
        dcop_problem_value_text(problem, best, value);
    }
    dcop_problem_free(problem);
    CHECK_TEXT(value, wanted);
}

void check_refusal(const char *text, const char *how, const char *part) {
    dcop_error error;
    CHECK(!try_text(text, how, &error));
    CHECK_CONTAINS(error.message, part);
    CHECK_EQUAL(error.fault, DCOP_BAD_INPUT);
}
