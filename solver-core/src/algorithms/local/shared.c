#include "algorithms/local/shared.h"

void *dcop_local_prepare(dcop_setup *setup, size_t size, int default_rounds,
                         dcop_anytime_kind fitting, dcop_error *error) {
    local_shared *shared = setup->shared = dcop_setup_alloc(setup, 1, size);
    if (!shared) {
        (void)dcop_fail_memory(error);
        return NULL;
    }
    shared->penalty = 2 + dcop_cost_spread(setup->problem);
    bool ok = dcop_choose_rounds(setup, default_rounds, &shared->rounds, error) &&
              dcop_anytime_prepare(setup, fitting, error);
    return ok ? shared : NULL;
}
