#include "algorithms/dalo/settings.h"

#include <math.h>

enum { DEFAULT_ROUNDS = 100 };

bool dcop_dalo_prepare(dcop_setup *setup, dcop_error *error) {
    const dcop_settings *given = setup->settings;
    dalo_settings *settings = setup->shared = dcop_setup_alloc(setup, 1, sizeof *settings);
    if (!settings) {
        return dcop_fail_memory(error);
    }

    int k = (int)dcop_setting_integer(given, "k");
    int t = (int)dcop_setting_integer(given, "t");
    dcop_time unit = llround(dcop_setting_real(given, "time-unit-ms") * DCOP_MILLISECOND);
    *settings = (dalo_settings){.k = k,
                                .radius = k ? k / 2 : t,
                                .starts_at_first = dcop_setting_is(given, "start", "first"),
                                .table_cells = dcop_setting_real(given, "group-table-cells"),
                                .budget_operations = setup->budget_operations,
                                .locks_subsets = dcop_setting_on(given, "subset-locking"),
                                .pools_requests = dcop_setting_on(given, "partial-sync"),
                                .time_unit = unit,
                                .pooling_window = dcop_setting_integer(given, "sync-window") * unit,
                                .rounds = dcop_setting_integer(given, "rounds")};
    if (settings->rounds == 0) {
        settings->rounds = setup->has_budget ? INT64_MAX : DEFAULT_ROUNDS;
        settings->may_stall = setup->may_stall;
    }

    setup->ends_at = k ? (dcop_local_optimum){DCOP_K_SIZE_OPTIMUM, k}
                       : (dcop_local_optimum){DCOP_T_DISTANCE_OPTIMUM, t};
    return true;
}
