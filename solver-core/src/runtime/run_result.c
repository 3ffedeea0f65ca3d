#include "runtime/run_result.h"

#include <stdlib.h>
#include <string.h>

dcop_time dcop_phase_compute(const dcop_phase_total *phase, int agent_count) {
    dcop_time compute = 0;
    for (int node = 0; node < agent_count; node++) {
        compute = DCOP_MIN(compute + phase->compute[node], DCOP_TIME_LIMIT);
    }
    return compute;
}

const char *dcop_ending_name(dcop_ending ending) {
    static const char *const names[] = {
        [DCOP_AT_BUDGET] = "budget", [DCOP_AT_DEADLINE] = "time-limit"};
    return names[ending];
}

dcop_metric *dcop_run_result_metric(const dcop_run_result *result, const char *name) {
    for (size_t i = 0; i < result->metrics.count; i++) {
        if (strcmp(result->metrics.items[i].name, name) == 0) {
            return &result->metrics.items[i];
        }
    }
    return NULL;
}

void dcop_run_result_warn(dcop_run_result *result, const char *warning) {
    if (warning && result->warning) {
        result->warning = dcop_arena_format(&result->arena, "%s; %s", result->warning, warning);
    } else if (warning) {
        result->warning = dcop_arena_text(&result->arena, warning);
    }
}

void dcop_run_result_free(dcop_run_result *result) {
    free(result->phases.items);
    free(result->metrics.items);
    free(result->node_metrics.items);
    free(result->quality.items);
    free(result->timeline.steps.items);
    free(result->timeline.transfers.items);
    dcop_arena_free(&result->arena);
    *result = (dcop_run_result){0};
}
