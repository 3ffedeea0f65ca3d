/* DPOP: UTIL tables go up the pseudo-tree, then values come down. */
#include "algorithms/builtin.h"
#include "algorithms/dpop/sizes.h"
#include "algorithms/dpop/util.h"
#include "base/units.h"

#include <assert.h>
#include <stdlib.h>

enum { UTIL, VALUE };

static const dcop_option options[] = {
    {"dry-run", DCOP_SWITCH, "off", 0, 0, NULL,
     "send the messages and count the work, but fill no table: times problems of any size",
     DCOP_FIELD(dpop_shared, dry_run)},
    {0}};

typedef struct {
    dpop_table *tables; /* from the children, in order of arrival */
    int table_count;
    dcop_choices choices;
} dpop_state;

static bool check_needs(const dcop_setup *setup, const dpop_shared *shared, dcop_error *error) {
    dcop_dpop_needs needs;
    if (!dcop_dpop_needs_for(setup->problem, setup->nodes, NULL, &needs)) {
        return dcop_fail_memory(error);
    }
    if (shared->dry_run && shared->wire.packed) {
        return dcop_fail(
            error, DCOP_BAD_USAGE,
            "a packed table's size depends on its costs, so dry-run needs wire=fixed or frodo");
    }
    if (shared->dry_run) {
        return needs.operations < 0x1p53 ||
               dcop_fail(error, DCOP_OUT_OF_TIME,
                         "dpop would join %.3g cells on this tree, too many to time",
                         needs.operations);
    }

    double memory =
        needs.memory + (shared->wire.packed ? needs.largest_join * shared->cell_bytes : 0);
    return (memory <= setup->memory_limit && memory < 0x1p50) ||
           dcop_fail(error, DCOP_OUT_OF_MEMORY,
                     "dpop needs %s on this tree (its largest table has %.3g cells), above the "
                     "--memory-limit of %s. Try another --tree (min-fill and fastest have small "
                     "tables), a higher limit, "
                     "--set dry-run=on to time it without solving, or another --algorithm",
                     dcop_size_label(memory).text, needs.largest_join,
                     dcop_size_label(setup->memory_limit).text);
}

static bool prepare(dcop_setup *setup, dcop_error *error) {
    dpop_shared *shared = dcop_setup_alloc(setup, 1, sizeof *shared);
    if (!shared) {
        return dcop_fail_memory(error);
    }
    *shared = dcop_dpop_share(setup);
    DCOP_READ_SETTINGS(setup->settings, dpop_shared, shared);
    setup->shared = shared;
    setup->timing_only = shared->dry_run;
    return check_needs(setup, shared, error);
}

static int best_value(const dcop_agent *self, const dpop_state *state, const int *context) {
    const dpop_shared *shared = self->shared;
    size_t index = 0;
    for (int axis = self->node->separator_size - 1; axis >= 0; axis--) {
        index = index * shared->variables[self->node->separator[axis]].domain->size + context[axis];
    }
    return dcop_choice_at(&state->choices, index);
}

static int by_sender(const void *a, const void *b) {
    return ((const dpop_table *)a)->sender - ((const dpop_table *)b)->sender;
}

/* `context` has a value for each variable of the separator. */
static void choose(dcop_agent *self, dpop_state *state, const int *context) {
    dcop_phase(self, "value");
    dcop_charge(self, 1, 0);
    int value = 0;
    if (!((const dpop_shared *)self->shared)->dry_run) {
        value = best_value(self, state, context);
        dcop_assign(self, value);
    }

    /* In a fixed order, so that nothing depends on the order in which the tables came. */
    qsort(state->tables, state->table_count, sizeof *state->tables, by_sender);
    for (int i = 0; i < state->table_count; i++) {
        dcop_dpop_send_values(self, VALUE, &state->tables[i], context, value);
        dcop_release(self, state->tables[i].axes);
    }
    dcop_release(self, state->choices.words);
    dcop_release(self, state->tables);
    dcop_finish(self);
}

/* Once every child's table is here, sends its own up. The root starts the values on their way
 * down. */
static void join_if_ready(dcop_agent *self, dpop_state *state) {
    if (state->table_count < self->node->child_count) {
        return;
    }
    dpop_table table = dcop_dpop_join(self, state->tables, &state->choices);
    if (self->node->parent >= 0) {
        dcop_dpop_send_table(self, UTIL, table);
    } else {
        /* A step of its own, so that the root's two phases are booked apart. */
        dcop_release(self, table.cells);
        dcop_set_timer(self, 0, VALUE);
    }
}

static void on_start(dcop_agent *self, void *memory) {
    dpop_state *state = memory;
    dcop_phase(self, "util");
    state->tables = dcop_alloc(self, self->node->child_count, sizeof *state->tables);
    join_if_ready(self, state);
}

static void on_message(dcop_agent *self, void *memory, const dcop_message *message) {
    dpop_state *state = memory;
    if (message->kind == UTIL) {
        assert(state->table_count < self->node->child_count);
        state->tables[state->table_count++] = dcop_dpop_receive_table(self, message);
        join_if_ready(self, state);
    } else {
        choose(self, state, message->data);
    }
}

static void on_timer(dcop_agent *self, void *state, int tag) {
    (void)tag;
    choose(self, state, &(int){0});
}

const dcop_algorithm dcop_dpop = {
    .name = "dpop",
    .summary = "dynamic programming up a pseudo-tree; optimal, with exponential messages",
    .citation = "Petcu and Faltings, A Scalable Method for Multiagent Constraint Optimization",
    .options = options,
    .traits = DCOP_COMPLETE | DCOP_NEEDS_TREE | DCOP_ORDER_INDEPENDENT | DCOP_TERMINATES |
              DCOP_ALLOWS_OVERTAKING,
    .kinds = "util|value",
    .state_size = sizeof(dpop_state),
    .prepare = prepare,
    .start = on_start,
    .message = on_message,
    .timer = on_timer};
