/* The breadth-first tree grows by one layer for each pulse from the root. A probe and its answer
 * carry the two ends' paths from the root, so each variable learns its common ancestor with every
 * neighbour. */
#include "algorithms/bfs_brc_cec_dpop/phases.h"

#include <assert.h>
#include <string.h>

static size_t size_of(int level) {
    return sizeof(tree_place) + ((size_t)level + 1) * sizeof(int);
}

static void take_place(dcop_agent *self, sparse_state *state, const tree_place *parents) {
    state->level = parents ? parents->level + 1 : 0;
    state->parent = parents ? parents->path[parents->level] : -1;
    state->place = dcop_alloc(self, 1, size_of(state->level));
    if (parents) {
        memcpy(state->place, parents, size_of(parents->level));
    }
    state->place->degree = self->variable->neighbour_count;
    state->place->level = state->level;
    state->place->path[state->level] = self->id;
}

static void send_place(dcop_agent *self, const sparse_state *state, int to, int kind) {
    dcop_send(self, to, kind, state->place, size_of(state->level),
              dcop_wire_bytes(self, 0, state->level + 2));
}

/* At its first pulse a variable probes its neighbours. Later ones go on to the growing subtrees. */
static void pulse(dcop_agent *self, sparse_state *state) {
    state->grew = false;
    for (int i = 0; !state->has_probed && i < self->variable->neighbour_count; i++) {
        if (!state->neighbours[i].place) {
            send_place(self, state, self->variable->neighbours[i], SPARSE_PROBE);
            state->due++;
        }
    }
    state->has_probed = true;
    for (int i = 0; i < state->child_count; i++) {
        if (state->children[i].growing) {
            dcop_send(self, state->children[i].id, SPARSE_PULSE, NULL, 0,
                      dcop_wire_bytes(self, 0, 0));
            state->due++;
        }
    }
}

static void report_if_done(dcop_agent *self, sparse_state *state) {
    if (state->due > 0) {
        return;
    }
    if (state->parent >= 0) {
        dcop_send(self, state->parent, SPARSE_LAYER_DONE, &state->grew, sizeof state->grew,
                  dcop_wire_bytes(self, 0, 1));
    } else if (state->grew) {
        pulse(self, state);
    } else {
        dcop_sparse_tree_done(self, state);
    }
}

void dcop_layers_start(dcop_agent *self, sparse_state *state) {
    dcop_phase(self, "tree");
    state->children = dcop_alloc(self, self->variable->neighbour_count, sizeof *state->children);
    if (((const sparse_shared *)self->shared)->roots[self->id]) {
        take_place(self, state, NULL);
        pulse(self, state);
        report_if_done(self, state);
    }
}

void dcop_layers_message(dcop_agent *self, sparse_state *state, const dcop_message *message) {
    int kind = message->kind;
    neighbour_state *sender = dcop_sparse_neighbour(self, state, message->from);
    if (kind != SPARSE_PULSE && kind != SPARSE_LAYER_DONE && !sender->place) {
        sender->place = memcpy(dcop_alloc(self, 1, message->size), message->data, message->size);
    }
    if (kind == SPARSE_PROBE) {
        bool joins = !state->place;
        if (joins) {
            take_place(self, state, sender->place);
        }
        send_place(self, state, message->from, joins ? SPARSE_JOINED : SPARSE_TAKEN);
        return;
    }
    if (kind == SPARSE_PULSE) {
        pulse(self, state);
    } else {
        assert(state->due > 0);
        state->due--;
    }
    if (kind == SPARSE_JOINED) {
        state->children[state->child_count++] = (child_state){.id = message->from, .growing = true};
        state->grew = true;
    } else if (kind == SPARSE_LAYER_DONE) {
        bool subtree_grew = *(const bool *)message->data;
        dcop_sparse_child(state, message->from)->growing = subtree_grew;
        state->grew |= subtree_grew;
    }
    report_if_done(self, state);
}
