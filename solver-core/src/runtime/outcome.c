#include "runtime/outcome.h"

#include <stdlib.h>

void dcop_outcome_warn(dcop_outcome *outcome, const char *warning) {
    if (warning && outcome->warning) {
        outcome->warning = dcop_arena_format(&outcome->arena, "%s; %s", outcome->warning, warning);
    } else if (warning) {
        outcome->warning = dcop_arena_text(&outcome->arena, warning);
    }
}

void dcop_outcome_free(dcop_outcome *outcome) {
    free(outcome->phases.items);
    free(outcome->metrics.items);
    free(outcome->node_metrics.items);
    free(outcome->quality.items);
    free(outcome->timeline.steps.items);
    free(outcome->timeline.transfers.items);
    dcop_arena_free(&outcome->arena);
    *outcome = (dcop_outcome){0};
}
