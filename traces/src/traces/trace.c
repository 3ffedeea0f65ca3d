#include "traces/trace.h"

#include <stdlib.h>

bool dcop_trace_of(const dcop_problem *problem, const dcop_algorithm *algorithm,
                   const dcop_solution *solution, dcop_trace *trace, dcop_error *error) {
    *trace = (dcop_trace){.algorithm = algorithm->name,
                          .order_independent = algorithm->traits & DCOP_ORDER_INDEPENDENT,
                          .operation_ns = dcop_setting_real(&solution->settings, "operation-ns"),
                          .layout = problem->layout,
                          .process_count = problem->variable_count,
                          .timeline = solution->outcome.timeline};
    const char **names = DCOP_NEW(&trace->arena, const char *, problem->variable_count);
    int *hosts = DCOP_NEW(&trace->arena, int, problem->variable_count);
    if (trace->arena.failed) {
        return dcop_fail_memory(error);
    }
    for (int v = 0; v < problem->variable_count; v++) {
        names[v] = problem->variables[v].name;
        hosts[v] = problem->variables[v].agent;
    }
    trace->process_names = names;
    trace->hosts = hosts;
    return true;
}

void dcop_trace_free(dcop_trace *trace) {
    if (trace->owns_timeline) {
        free(trace->timeline.steps.items);
        free(trace->timeline.transfers.items);
    }
    dcop_arena_free(&trace->arena);
    *trace = (dcop_trace){0};
}
