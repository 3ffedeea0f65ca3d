#include "algorithms/local/shared.h"

bool dcop_local_prepare(dcop_setup *setup, int default_rounds, dcop_anytime_kind fitting,
                        dcop_error *error) {
    const dcop_settings *settings = setup->settings;
    local_shared *shared = setup->shared = dcop_setup_alloc(setup, 1, sizeof *shared);
    if (!shared) {
        return dcop_fail_memory(error);
    }
    *shared = (local_shared){
        .variant = (dsa_variant)dcop_setting_integer(settings, "dsa-variant"),
        .offer_chance = dcop_setting_real(settings, "offer-chance"),
        .sdp.b = dcop_setting_real(settings, "sdp-b"),
        .sdp.c = dcop_setting_real(settings, "sdp-c"),
        .sdp.d = dcop_setting_real(settings, "sdp-d"),
        .sdp.period = (int)dcop_setting_integer(settings, "sdp-period"),
        .always_announces = dcop_setting_is(settings, "announce", "always"),
        .gdba.multiplies = dcop_setting_is(settings, "manner", "multiplicative"),
        .gdba.violation = (gdba_violation)dcop_setting_integer(settings, "violation"),
        .damping = dcop_setting_real(settings, "damping"),
        .penalty = 2 + dcop_cost_spread(setup->problem)};
    if (setup->lossy) {
        shared->repeat_ns = dcop_setting_real(settings, "repeat-ms") * DCOP_MILLISECOND;
    }
    return dcop_choose_rounds(setup, default_rounds, &shared->rounds, error) &&
           dcop_anytime_prepare(setup, fitting, error);
}
