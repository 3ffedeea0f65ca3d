/* MB-DPOP: DPOP in which no table has more than so many dimensions.
 *
 * A variable whose separator is too wide marks its highest ancestors as cycle cuts, and sends that
 * list in place of a table. The first ancestor that is narrow enough leads this cluster. It has the
 * cluster work out its tables for each combination of the cuts' values, and keeps the best. Once it
 * knows its own context, it has the best combination worked out again, and the values go down. */
#include "algorithms/builtin.h"
#include "algorithms/dpop/util.h"
#include "algorithms/separator.h"

#include <assert.h>
#include <string.h>

enum { UTIL, LABEL, CUTS, BOUNDED_UTIL, VALUE };

typedef struct {
    dpop_shared dpop; /* first, since util.c reads `shared` as this */
    const dcop_tree_node *nodes;
    int max_dimensions;
} mb_shared;

typedef struct {
    int variable, value;
} cut;

typedef struct {
    dpop_table *tables; /* for each child */
    int answers_due;
    cut *cuts; /* the subtree's cycle cuts at first, and then the whole cluster's */
    int cut_count;
    int *fixed; /* by place, with this variable's own last: a cut's value, or -1 */
    dcop_choices choices;

    /* Only a cluster's leader has these. A pass is one combination of the cuts' values. */
    uint64_t pass;
    void *least_cells;     /* for each context: the least cost of all passes so far */
    uint64_t *best_passes; /* for each context: the pass that gave that cost */
    int *context;          /* the separator's final values; NULL until they have come */
} mb_state;

static bool is_wide(const dcop_agent *self, int variable) {
    const mb_shared *shared = self->shared;
    return shared->nodes[variable].separator_size > shared->max_dimensions;
}

static int size_at(const dcop_agent *self, int place) {
    return dcop_dpop_domain_size(self, self->node->separator[place]);
}

/* The cell for a context, in a table that lacks the axes that are fixed. `fixed` may be NULL. */
static size_t cell_for(const dcop_agent *self, const int *context, const int *fixed) {
    size_t cell = 0;
    for (int place = self->node->separator_size - 1; place >= 0; place--) {
        if (!fixed || fixed[place] < 0) {
            cell = cell * size_at(self, place) + context[place];
        }
    }
    return cell;
}

static void add_cut(dcop_agent *self, mb_state *state, int variable) {
    for (int i = 0; i < state->cut_count; i++) {
        if (state->cuts[i].variable == variable) {
            return;
        }
    }
    state->cuts = dcop_resize(self, state->cuts, state->cut_count + 1, sizeof(cut));
    state->cuts[state->cut_count++] = (cut){variable, 0};
}

/* Gives how many variables of the separator stay free. */
static int fix_cuts(const dcop_agent *self, mb_state *state) {
    int free_count = self->node->separator_size;
    memset(state->fixed, -1, ((size_t)free_count + 1) * sizeof(int));
    for (int i = 0; i < state->cut_count; i++) {
        int place = dcop_separator_place(self, state->cuts[i].variable);
        if (place >= 0) {
            state->fixed[place] = state->cuts[i].value;
            free_count -= place < self->node->separator_size;
        }
    }
    return free_count;
}

static void send_cuts(dcop_agent *self, const mb_state *state, int to, int kind) {
    dcop_send(self, to, kind, state->cuts, state->cut_count * sizeof(cut),
              dcop_wire_bytes(self, 0, (kind == LABEL ? 1 : 2) * (int64_t)state->cut_count));
}

static void label(dcop_agent *self, mb_state *state) {
    int most = ((const mb_shared *)self->shared)->max_dimensions;
    for (int place = 0; fix_cuts(self, state) > most; place++) {
        add_cut(self, state, self->node->separator[place]);
    }
    send_cuts(self, state, self->node->parent, LABEL);
}

static void begin_pass(dcop_agent *self, mb_state *state) {
    fix_cuts(self, state);
    for (int c = 0; c < self->node->child_count; c++) {
        if (is_wide(self, self->node->children[c])) {
            send_cuts(self, state, self->node->children[c], CUTS);
            state->answers_due++;
        }
    }
}

/* Gives the cuts the values of the pass with that number. False if there is no such pass. */
static bool turn_to_pass(const dcop_agent *self, mb_state *state, uint64_t pass) {
    state->pass = pass;
    for (int i = 0; i < state->cut_count; i++) {
        uint64_t size = (uint64_t)dcop_dpop_domain_size(self, state->cuts[i].variable);
        state->cuts[i].value = (int)(pass % size);
        pass /= size;
    }
    return pass == 0;
}

static dpop_table whole_table(const dcop_agent *self, const void *cells) {
    return (dpop_table){self->id, self->node->separator_size, self->node->separator, cells};
}

static void open_cluster(dcop_agent *self, mb_state *state) {
    int cell_bytes = ((const dpop_shared *)self->shared)->cell_bytes;
    dpop_table table = whole_table(self, NULL);
    size_t count = dcop_dpop_cell_count(self, &table);
    state->least_cells = dcop_alloc(self, count, cell_bytes);
    state->best_passes = dcop_alloc(self, count, sizeof *state->best_passes);
    for (size_t cell = 0; cell < count; cell++) {
        dcop_cell_set(state->least_cells, cell_bytes, cell, dcop_cell_forbidden(cell_bytes));
    }
    begin_pass(self, state);
}

static void keep_least(dcop_agent *self, mb_state *state, const dpop_table *slice) {
    int cell_bytes = ((const dpop_shared *)self->shared)->cell_bytes;
    size_t count = dcop_dpop_cell_count(self, slice);
    for (size_t cell = 0; cell < count; cell++) {
        size_t whole = 0;
        size_t stride = 1;
        size_t rest = cell;
        for (int place = 0; place < self->node->separator_size; place++) {
            size_t size = (size_t)size_at(self, place);
            bool is_free = state->fixed[place] < 0;
            whole += stride * (is_free ? rest % size : (size_t)state->fixed[place]);
            rest /= is_free ? size : 1;
            stride *= size;
        }
        uint64_t cost = dcop_cell_get(slice->cells, cell_bytes, cell);
        if (cost < dcop_cell_get(state->least_cells, cell_bytes, whole)) {
            dcop_cell_set(state->least_cells, cell_bytes, whole, cost);
            state->best_passes[whole] = state->pass;
        }
    }
    dcop_charge(self, (int64_t)count, 0);
}

static void choose(dcop_agent *self, const mb_state *state) {
    int value = state->fixed[self->node->separator_size];
    if (value < 0) {
        value = dcop_choice_at(&state->choices, cell_for(self, state->context, state->fixed));
    }
    dcop_charge(self, 1, 0);
    dcop_assign(self, value);
    for (int c = 0; c < self->node->child_count; c++) {
        int child = self->node->children[c];
        const dcop_tree_node *node = &((const mb_shared *)self->shared)->nodes[child];
        dpop_table table = {child, node->separator_size, node->separator, NULL};
        dcop_dpop_send_values(self, VALUE, &table, state->context, value);
    }
    dcop_finish(self);
}

static void hear_context(dcop_agent *self, mb_state *state, const int *context) {
    size_t size = self->node->separator_size * sizeof *context;
    state->context = memcpy(dcop_alloc(self, size, 1), context, size);
    dcop_phase(self, "value");
    if (state->best_passes) {
        turn_to_pass(self, state, state->best_passes[cell_for(self, context, NULL)]);
        begin_pass(self, state);
    } else {
        choose(self, state);
    }
}

static void send_up(dcop_agent *self, int kind, dpop_table table) {
    if (self->node->parent >= 0) {
        dcop_dpop_send_table(self, kind, table);
    } else {
        dcop_set_timer(self, 0, VALUE);
    }
}

/* The wide children's tables serve one pass, and the others' serve all. */
static void end_pass(dcop_agent *self, mb_state *state) {
    dcop_release(self, state->choices.words);
    dpop_table slice = dcop_dpop_join_slice(self, state->tables, state->fixed, &state->choices);
    for (int c = 0; c < self->node->child_count; c++) {
        if (state->cut_count == 0 || is_wide(self, self->node->children[c])) {
            dcop_release(self, state->tables[c].cells);
            dcop_release(self, state->tables[c].axes);
        }
    }

    if (!state->best_passes) {
        send_up(self, is_wide(self, self->id) ? BOUNDED_UTIL : UTIL, slice);
        dcop_release(self, slice.axes);
        return;
    }
    dcop_count(self, "passes", 1);
    if (state->context) {
        choose(self, state);
    } else {
        keep_least(self, state, &slice);
        if (turn_to_pass(self, state, state->pass + 1)) {
            begin_pass(self, state);
        } else {
            send_up(self, UTIL, whole_table(self, state->least_cells));
        }
    }
    dcop_release(self, slice.cells);
    dcop_release(self, slice.axes);
}

/* Every child has sent its table or its cuts. */
static void take_role(dcop_agent *self, mb_state *state) {
    if (is_wide(self, self->id)) {
        label(self, state);
    } else if (state->cut_count > 0) {
        open_cluster(self, state);
    } else {
        end_pass(self, state);
    }
}

static void on_start(dcop_agent *self, void *memory) {
    mb_state *state = memory;
    dcop_phase(self, "util");
    state->tables = dcop_alloc(self, self->node->child_count, sizeof *state->tables);
    state->fixed = dcop_alloc(self, (size_t)self->node->separator_size + 1, sizeof(int));
    fix_cuts(self, state);
    state->answers_due = self->node->child_count;
    if (state->answers_due == 0) {
        take_role(self, state);
    }
}

static void on_message(dcop_agent *self, void *memory, const dcop_message *message) {
    mb_state *state = memory;
    const cut *cuts = message->data;
    int cut_count = (int)(message->size / sizeof *cuts);
    if (message->kind == VALUE) {
        hear_context(self, state, message->data);
        return;
    }
    if (message->kind == CUTS) {
        state->cuts = dcop_resize(self, state->cuts, cut_count, sizeof *cuts);
        state->cut_count = cut_count;
        memcpy(state->cuts, cuts, message->size);
        begin_pass(self, state);
    } else if (message->kind == LABEL) {
        for (int i = 0; i < cut_count; i++) {
            add_cut(self, state, cuts[i].variable);
        }
        state->answers_due--;
    } else {
        state->tables[dcop_child_number(self, message->from)] =
            dcop_dpop_receive_table(self, message);
        state->answers_due--;
    }

    assert(state->answers_due >= 0);
    if (state->answers_due > 0) {
        return;
    }
    if (message->kind == CUTS || message->kind == BOUNDED_UTIL) {
        end_pass(self, state);
    } else {
        take_role(self, state);
    }
}

/* The root's two phases are booked apart. */
static void on_timer(dcop_agent *self, void *state, int tag) {
    (void)tag;
    hear_context(self, state, &(int){0});
}

static bool prepare(dcop_setup *setup, dcop_error *error) {
    mb_shared *shared = setup->shared = dcop_setup_alloc(setup, 1, sizeof *shared);
    if (!shared) {
        return dcop_fail_memory(error);
    }
    *shared = (mb_shared){.dpop = dcop_dpop_share(setup), .nodes = setup->nodes};
    DCOP_READ_SETTINGS(setup->settings, mb_shared, shared);
    return true;
}

static const dcop_option options[] = {{"max-dimensions", DCOP_INTEGER, "4", 1, 1000, NULL,
                                       "the most variables that a UTIL table may range over",
                                       DCOP_FIELD(mb_shared, max_dimensions)},
                                      {0}};

const dcop_algorithm dcop_mb_dpop = {
    .name = "mb-dpop",
    .summary = "dpop with tables of bounded size, which it sends many times where a tree is wide",
    .citation = "Petcu and Faltings, MB-DPOP: A New Memory-Bounded Algorithm for Distributed "
                "Optimization",
    .options = options,
    .traits = DCOP_COMPLETE | DCOP_NEEDS_TREE | DCOP_TERMINATES | DCOP_ALLOWS_OVERTAKING,
    .kinds = "util|label|cuts|bounded-util|value",
    .state_size = sizeof(mb_state),
    .prepare = prepare,
    .start = on_start,
    .message = on_message,
    .timer = on_timer};
