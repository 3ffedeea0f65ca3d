#include "frame/load.h"
#include "generators/family.h"

static bool generate(const invocation *call, dcop_error *error) {
    const dcop_family *family = dcop_family_find(call->operands.items[0], error);
    if (!family || !dcop_settings_check(&call->settings, &family->options, 1, error) ||
        !check_output(call, error)) {
        return false;
    }
    dcop_problem *problem =
        dcop_family_generate_within(family, &call->settings, call->seed, call->memory_limit, error);
    for (int i = 0; problem && i < problem->note_count; i++) {
        tell("note", problem->notes[i]);
    }
    bool ok = problem && save_problem(call, problem, error);
    dcop_problem_free(problem);
    return ok;
}

const command generate_command = {
    .name = "generate",
    .operands = "FAMILY -o OUT",
    .summary = "Write a random problem; 'dcopnet list families' gives the settings",
    .flags = " output agents density domain set seed memory-limit time-limit json ",
    .operand_count = {1, 1},
    .run = generate};
