#include "algorithms/local/plan.h"

#include <limits.h>

static bool choose_rounds(const dcop_settings *settings, int fallback, int *rounds,
                          dcop_error *error) {
    bool counted = dcop_setting_text(settings, "budget-nclos");
    bool timed = dcop_setting_text(settings, "budget-ms");
    if (dcop_setting_text(settings, "rounds")) {
        *rounds = (int)dcop_setting_integer(settings, "rounds");
        return true;
    }
    *rounds = counted || timed ? INT_MAX - 1 : fallback;
    bool steps_are_free = dcop_setting_is(settings, "clock", "counted") &&
                          dcop_setting_real(settings, "operation-ns") < 1;
    if (timed && !counted && steps_are_free) {
        return dcop_fail(error, DCOP_BAD_USAGE,
                         "with operation-ns below 1 a round may take no time and never reach "
                         "budget-ms, so set rounds too");
    }
    return true;
}

static bool plan_anytime(dcop_setup *setup, local_plan *plan, local_anytime fitting,
                         dcop_error *error) {
    if (plan->anytime == NO_ANYTIME) {
        return true;
    }
    if (plan->anytime != fitting) {
        return dcop_fail(error, DCOP_BAD_USAGE, "%s",
                         fitting == ANYTIME_AAM
                             ? "als adds up the costs of each round, but this algorithm is "
                               "asynchronous; use anytime=aam"
                             : "aam is for asynchronous algorithms, but this one keeps to rounds; "
                               "use anytime=als");
    }
    /* ALS waits for the height of its tree, and AAM's work is exponential in the branching. */
    plan->tree = dcop_spanning_forest(setup, fitting == ANYTIME_ALS ? BREADTH_FIRST : DEPTH_FIRST);
    return plan->tree || dcop_fail_memory(error);
}

bool dcop_local_prepare(dcop_setup *setup, int default_rounds, local_anytime fitting,
                        dcop_error *error) {
    const dcop_settings *settings = setup->settings;
    local_plan *plan = setup->shared = dcop_setup_alloc(setup, 1, sizeof *plan);
    if (!plan) {
        return dcop_fail_memory(error);
    }
    *plan = (local_plan){.anytime = (local_anytime)dcop_setting_integer(settings, "anytime"),
                         .context_limit = (int)dcop_setting_integer(settings, "aam-contexts"),
                         .variant = (dsa_variant)dcop_setting_integer(settings, "dsa-variant"),
                         .move_chance = dcop_setting_real(settings, "move-chance"),
                         .offer_chance = dcop_setting_real(settings, "offer-chance"),
                         .sdp.a = dcop_setting_real(settings, "sdp-a"),
                         .sdp.b = dcop_setting_real(settings, "sdp-b"),
                         .sdp.c = dcop_setting_real(settings, "sdp-c"),
                         .sdp.d = dcop_setting_real(settings, "sdp-d"),
                         .sdp.period = (int)dcop_setting_integer(settings, "sdp-period"),
                         .always_announces = dcop_setting_is(settings, "announce", "always"),
                         .damping = dcop_setting_real(settings, "damping")};
    return choose_rounds(settings, default_rounds, &plan->rounds, error) &&
           plan_anytime(setup, plan, fitting, error);
}
