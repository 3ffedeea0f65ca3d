#include "frame/load.h"

static bool convert(const invocation *call, dcop_error *error) {
    dcop_problem *problem = check_output(call, error) ? load_problem(call, NULL, 0, error) : NULL;
    bool ok = problem && save_problem(call, problem, error);
    dcop_problem_free(problem);
    return ok;
}

const command convert_command = {
    .name = "convert",
    .operands = "FILE -o OUT",
    .summary = "Write a problem as .json, .xml (XCSP), .yaml (pyDcop) or .wcsp",
    .flags = " output json" FILE_FLAGS,
    .operand_count = {1, 1},
    .run = convert};
