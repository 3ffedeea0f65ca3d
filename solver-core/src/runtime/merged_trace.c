#include "runtime/merged_trace.h"

#include "base/heap.h"
#include "base/random.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* Gives each step a place after all that it waits for: its messages, and its process's last step.
 * The result is the number of steps that have one, or -1 when memory runs out. */
static int order_steps(const dcop_trace *trace, int *places, dcop_arena *scratch) {
    const dcop_timeline *timeline = &trace->timeline;
    int count = (int)timeline->steps.count;
    int *needs = DCOP_NEW(scratch, int, count);
    int *following = DCOP_NEW(scratch, int, count);
    int *next_of_process = DCOP_NEW(scratch, int, trace->process_count);
    if (scratch->failed) {
        return -1;
    }
    memset(next_of_process, -1, trace->process_count * sizeof *next_of_process);
    for (int step = count - 1; step >= 0; step--) {
        int *next = &next_of_process[timeline->steps.items[step].process];
        following[step] = *next;
        if (*next >= 0) {
            needs[*next]++;
        }
        *next = step;
    }
    for (size_t i = 0; i < timeline->transfers.count; i++) {
        if (timeline->transfers.items[i].consumer >= 0) {
            needs[timeline->transfers.items[i].consumer]++;
        }
    }

    dcop_heap ready = {0};
    bool ok = true;
    for (int step = 0; ok && step < count; step++) {
        ok = needs[step] > 0 || dcop_heap_push(&ready, step, step);
    }
    dcop_heap_entry first;
    int place = 0;
    for (; ok && dcop_heap_pop(&ready, &first); place++) {
        const dcop_step *step = &timeline->steps.items[first.item];
        places[first.item] = place;
        for (int i = -1; ok && i < step->send_count; i++) {
            int freed = i < 0 ? following[first.item]
                              : timeline->transfers.items[step->first_send + i].consumer;
            ok = freed < 0 || --needs[freed] > 0 || dcop_heap_push(&ready, freed, freed);
        }
    }
    free(ready.items);
    return ok ? place : -1;
}

static bool has_shared_node(const dcop_trace *trace, int *counts) {
    bool shares = false;
    for (int process = 0; process < trace->process_count; process++) {
        shares |= ++counts[trace->owners[process]] > 1;
    }
    return shares;
}

bool dcop_trace_merge_processes(dcop_trace *trace, dcop_error *error) {
    assert(!trace->owns_timeline);
    int *nodes = DCOP_NEW(&trace->arena, int, trace->layout.node_count);
    if (!nodes || !has_shared_node(trace, nodes)) {
        return nodes || dcop_fail_memory(error);
    }

    const dcop_timeline *old = &trace->timeline;
    dcop_arena scratch = {0};
    int *places = DCOP_NEW(&scratch, int, old->steps.count);
    dcop_step *steps = DCOP_NEW(&trace->arena, dcop_step, old->steps.count);
    dcop_transfer *transfers = dcop_arena_copy(&trace->arena, old->transfers.items,
                                               old->transfers.count, sizeof *transfers);
    int placed = places && steps && transfers ? order_steps(trace, places, &scratch) : -1;
    bool ok = placed == (int)old->steps.count;
    for (size_t i = 0; ok && i < old->steps.count; i++) {
        steps[places[i]] = old->steps.items[i];
        steps[places[i]].process = trace->owners[old->steps.items[i].process];
    }
    for (dcop_transfer *it = transfers; ok && it < transfers + old->transfers.count; it++) {
        it->producer = places[it->producer];
        it->consumer = it->consumer < 0 ? -1 : places[it->consumer];
        it->to = trace->owners[it->to];
    }
    dcop_arena_free(&scratch);
    if (!ok) {
        return placed < 0
                   ? dcop_fail_memory(error)
                   : dcop_fail(error, DCOP_DEADLOCKED, "the trace's steps wait for each other");
    }

    for (int node = 0; node < trace->layout.node_count; node++) {
        nodes[node] = node;
    }
    trace->timeline.steps.items = steps;
    trace->timeline.transfers.items = transfers;
    trace->process_count = trace->layout.node_count;
    trace->process_names = trace->layout.names;
    trace->owners = nodes;
    return true;
}

uint64_t dcop_trace_hash(const dcop_trace *trace) {
    uint64_t hash = 0;
    for (size_t i = 0; i < trace->timeline.steps.count; i++) {
        const dcop_step *step = &trace->timeline.steps.items[i];
        hash = dcop_hash(hash, (uint64_t)trace->owners[step->process]);
        hash = dcop_hash(hash, (uint64_t)step->compute);
        for (int id = step->first_send; id < step->first_send + step->send_count; id++) {
            const dcop_transfer *transfer = &trace->timeline.transfers.items[id];
            hash = dcop_hash(hash, (uint64_t)trace->owners[transfer->to]);
            hash = dcop_hash(hash, (uint64_t)(transfer->bytes + transfer->delay));
            hash = dcop_hash(hash, (uint64_t)transfer->consumer);
        }
    }
    return hash;
}
