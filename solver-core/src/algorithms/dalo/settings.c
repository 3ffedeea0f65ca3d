#include "algorithms/dalo/settings.h"

#include "algorithms/options.h"

#include <math.h>

enum { DEFAULT_ROUNDS = 100 };

bool dcop_dalo_prepare(dcop_setup *setup, dcop_error *error) {
    dalo_settings *settings = DCOP_NEW_SHARED(setup, dalo_settings, error);
    if (!settings) {
        return false;
    }
    int k = settings->k;
    settings->radius = k ? k / 2 : settings->radius;
    settings->budget_operations = setup->budget_operations;
    settings->time_unit = llround(settings->time_unit_ms * DCOP_MILLISECOND);
    if (settings->rounds == 0) {
        settings->rounds = setup->has_budget ? INT64_MAX : DEFAULT_ROUNDS;
        settings->may_stall = setup->may_stall;
    }

    setup->ends_at = k ? (dcop_local_optimum){DCOP_K_SIZE_OPTIMUM, k}
                       : (dcop_local_optimum){DCOP_T_DISTANCE_OPTIMUM, settings->radius};
    return true;
}
