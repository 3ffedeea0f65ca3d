#include "algorithms/options.h"

#include <limits.h>
#include <math.h>

void *dcop_new_shared(dcop_setup *setup, size_t size, const char *type, dcop_error *error) {
    setup->shared = dcop_setup_alloc(setup, 1, size);
    if (setup->shared || dcop_fail_memory(error)) {
        dcop_settings_read(setup->settings, type, setup->shared);
    }
    return setup->shared;
}

dcop_rounds_setting dcop_rounds_given(const dcop_setup *setup) {
    dcop_rounds_setting given = {0};
    DCOP_READ_SETTINGS(setup->settings, dcop_rounds_setting, &given);
    return given;
}

bool dcop_choose_rounds(const dcop_setup *setup, int fallback, int *rounds, dcop_error *error) {
    *rounds = dcop_rounds_given(setup).rounds;
    if (*rounds > 0) {
        return true;
    }
    *rounds = setup->has_budget ? INT_MAX - 1 : fallback;
    return !setup->may_stall ||
           dcop_fail(error, DCOP_BAD_USAGE,
                     "with operation-ns below 1 a round may take no time and never reach "
                     "budget-ms, so set rounds too");
}

double dcop_in_cost_units(const dcop_problem *problem, double amount) {
    return amount * pow(10, problem->decimals);
}

double dcop_cost_spread(const dcop_problem *problem) {
    double spread = 0;
    for (int c = 0; c < problem->constraint_count; c++) {
        const dcop_table *table = problem->constraints[c].table;
        spread += (double)(table->most - table->least);
    }
    return spread;
}
