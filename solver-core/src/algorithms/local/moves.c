#include "algorithms/local/moves.h"

#include "algorithms/local/plan.h"

#include <math.h>

/* The best value but the present one, drawn among equals; the present one if it is the only one. */
static local_move best_alternative(dcop_agent *self, local_view *view) {
    const local_score *scores = dcop_view_scores(self, view);
    int best = view->value;
    int equals = 0;
    for (int value = 0; value < view->domain_size; value++) {
        if (value == view->value) {
            continue;
        }
        if (equals == 0 || score_below(scores[value], scores[best])) {
            best = value;
            equals = 1;
        } else if (!score_below(scores[best], scores[value]) && dcop_pick(self, ++equals) == 0) {
            best = value;
        }
    }
    return (local_move){best, score_minus(scores[view->value], scores[best])};
}

static bool is_loss(local_score gain) {
    return score_below(gain, (local_score){0});
}

local_move dcop_best_move(dcop_agent *self, local_view *view) {
    local_move move = best_alternative(self, view);
    return score_positive(move.gain) ? move : (local_move){.value = view->value};
}

local_choice dcop_dsa_rule(dcop_agent *self, local_view *view, int64_t step) {
    (void)step;
    const local_plan *plan = plan_of(self);
    local_move move = best_alternative(self, view);
    bool takes_equals = plan->variant == DSA_C ||
                        (plan->variant == DSA_B && score_positive(view->scores[view->value]));
    bool possible = takes_equals ? !is_loss(move.gain) : score_positive(move.gain);
    if (!possible || move.value == view->value) {
        return (local_choice){view->value, false};
    }
    bool moves = dcop_chance(self) < plan->move_chance;
    return (local_choice){moves ? move.value : view->value, !moves};
}

/* The size of a gain or a loss, as a share of the present score. */
static double slope(local_score gain, local_score present) {
    double change = (double)(gain.violations ? gain.violations : gain.cost);
    double whole = (double)(gain.violations ? present.violations : present.cost);
    if (whole == 0) {
        return change == 0 ? 0 : INFINITY;
    }
    return fabs(change) / whole;
}

local_choice dcop_sdp_rule(dcop_agent *self, local_view *view, int64_t step) {
    const local_plan *plan = plan_of(self);
    local_move move = best_alternative(self, view);
    double steepness = slope(move.gain, view->scores[view->value]);
    double chance = 0;
    if (!is_loss(move.gain)) {
        chance = plan->sdp.a + fmin(plan->sdp.b, steepness);
    } else if (step % plan->sdp.period == 0 && steepness <= 1) {
        chance = fmax(plan->sdp.c, plan->sdp.d - steepness);
    }
    return (local_choice){dcop_chance(self) < chance ? move.value : view->value,
                          move.value != view->value && (!is_loss(move.gain) || steepness <= 1)};
}

bool dcop_first_move(dcop_agent *self, local_view *view) {
    dcop_local_view_open(self, view);
    view->value = dcop_pick(self, view->domain_size);
    if (view->degree == 0) {
        view->value = dcop_best_move(self, view).value;
        dcop_finish(self);
    }
    dcop_assign(self, view->value);
    return view->degree > 0;
}
