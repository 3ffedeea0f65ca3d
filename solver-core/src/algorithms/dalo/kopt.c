/* KOPT, in lock step: in each cycle a variable sends one bundle to each neighbour, and waits for
 * theirs. A round has three stages. Values spread. Each mediator solves one of its groups, drawn at
 * random, and the proposals spread. Each variable backs the best proposal that names it and vetoes
 * the others, and a group that hears no veto moves. */
#include "algorithms/builtin.h"
#include "algorithms/dalo/groups.h"
#include "algorithms/description.h"
#include "base/vector.h"

#include <assert.h>
#include <string.h>

enum { ROUNDS_BETWEEN_PROBES = 1000 };

static const dcop_option options[] = {DALO_K_OPTION,
                                      {"rounds", DCOP_INTEGER, NULL, 1, 1e9, NULL,
                                       "100 unless budget-ms or budget-nclos ends the run",
                                       DCOP_FIELD(dalo_settings, rounds)},
                                      DALO_GROUP_OPTIONS,
                                      {0}};

typedef enum { VALUES, PROPOSALS, VETOES } stage;

/* A mediator's change. Its entries are followed by the ids of the group's members. */
typedef struct {
    local_score gain;
    int mediator, member_count;
    change_entry entries[];
} proposal;

/* One piece of news: a value, a proposal or a veto, as the stage has it. */
typedef struct {
    int origin, value;
    const void *buffer; /* a proposal; with the first values, a description; or NULL */
} item;

/* An item as a bundle lists it. The buffers are the bundle's enclosures, in the same order. */
typedef struct {
    int origin, value, has_buffer;
} listed_item;

typedef struct {
    item *items;
    int count, capacity;
    int bundles; /* how many bundles the items came in */
} pile;

typedef struct {
    dalo_groups groups;
    int64_t rounds_left;
    bool probing; /* a timer is finding out whether time passes */
    stage now;
    int cycle;         /* within the stage */
    int parity, stamp; /* `parity` is that of the cycle, and `stamp` counts the stages */
    pile heard[2];     /* by parity: a neighbour is at most one cycle ahead */
    pile outgoing;
    pile proposals;         /* every copy that came this round, to release in the next */
    const proposal *backed; /* the best proposal that names this variable, or NULL */
    bool is_member, moved;  /* it is in the backed group; it moved at the start of this round */
    pile vetoes;
} kopt_state;

static void add(dcop_agent *self, pile *to, item news) {
    DCOP_AGENT_RESERVE(self, to->items, to->capacity, to->count + 1);
    to->items[to->count++] = news;
}

static const int *members_of(const proposal *change) {
    return (const int *)(change->entries + change->entries->span);
}

/* NULL if the proposal neither moves this variable nor needs it to hold still. */
static const change_entry *own_entry(const dcop_agent *self, const proposal *change) {
    for (int i = 0; i < change->entries->span; i++) {
        if (change->entries[i].id == self->id && change->entries[i].wanted >= 0) {
            return &change->entries[i];
        }
    }
    return NULL;
}

static local_bid bid_of(const proposal *change) {
    return (local_bid){change->gain, change->mediator};
}

/* Backs the better of this proposal and the one backed so far, and vetoes the other. */
static void weigh(dcop_agent *self, kopt_state *state, const proposal *offered) {
    assert(offered); /* only news of values may come without a buffer */
    if (!own_entry(self, offered)) {
        return;
    }
    const proposal *loser = offered;
    if (!state->backed || bid_beats(bid_of(offered), bid_of(state->backed))) {
        loser = state->backed;
        state->backed = offered;
    }
    if (loser) {
        add(self, &state->vetoes, (item){.origin = loser->mediator});
    }
}

/* Only members pass a veto on, since they connect all that the proposal names. */
static void take_veto(dcop_agent *self, kopt_state *state, item veto) {
    if (state->backed && state->backed->mediator == veto.origin) {
        state->backed = NULL;
        if (state->is_member) {
            add(self, &state->outgoing, veto);
        }
    }
}

static void take_in(dcop_agent *self, kopt_state *state, item news) {
    if (state->now == VETOES) {
        take_veto(self, state, news);
        return;
    }
    if (state->now == PROPOSALS) {
        add(self, &state->proposals, news);
    }

    /* The same news comes by several ways, and counts only the first time. */
    dalo_view *view = &state->groups.view;
    view_node *node = dcop_view_node(view, news.origin);
    if (node->version == state->stamp) {
        return;
    }
    node->version = state->stamp;

    if (state->now == PROPOSALS) {
        weigh(self, state, news.buffer);
    } else {
        /* A view needs its descriptions to the end of the run, so they are never released. */
        if (news.buffer && !node->variable) {
            node->variable = dcop_description_read(self, news.buffer);
        }
        dcop_view_set_value(view, node, news.value);
        if (state->cycle >= view->radius) {
            news.buffer = NULL; /* constraints go one hop less far than values */
        }
    }
    add(self, &state->outgoing, news);
}

static bool may_improve(const dalo_groups *groups, int group) {
    return dcop_group_is_stale(groups, group) || score_positive(groups->states[group].gain);
}

/* Groups that are known not to improve are not drawn. */
static int draw_group(dcop_agent *self, const dalo_groups *groups) {
    int drawn = -1;
    for (int group = 0, open = 0; group < groups->count; group++) {
        drawn = may_improve(groups, group) && dcop_pick(self, ++open) == 0 ? group : drawn;
    }
    return drawn;
}

static const proposal *propose(dcop_agent *self, dalo_groups *groups, int group) {
    change_entry *entries = dcop_alloc(self, groups->view.count, sizeof *entries);
    dcop_group_change(groups, group, true, entries);

    size_t entries_size = entries->span * sizeof *entries;
    proposal *change =
        dcop_alloc(self, 1, sizeof *change + entries_size + groups->size * sizeof(int));
    *change = (proposal){groups->states[group].gain, self->id, groups->size};
    memcpy(change->entries, entries, entries_size);
    int *members = (int *)(change->entries + entries->span);
    for (int i = 0; i < groups->size; i++) {
        members[i] = groups->view.nodes[groups->members[(size_t)group * groups->size + i]].id;
    }
    dcop_release(self, entries);
    return change;
}

static void mediate(dcop_agent *self, kopt_state *state) {
    while (state->proposals.count > 0) {
        dcop_release(self, state->proposals.items[--state->proposals.count].buffer);
    }

    dalo_groups *groups = &state->groups;
    dcop_view_begin_work(&groups->view);
    dcop_groups_ready(groups);
    int group = draw_group(self, groups);
    if (group >= 0 && score_positive(dcop_group_gain(groups, group))) {
        take_in(self, state, (item){.origin = self->id, .buffer = propose(self, groups, group)});
    }
}

/* Whether messages take time depends on the network and the layout, so a timer has to tell. */
static void check_that_time_passes(dcop_agent *self, kopt_state *state) {
    bool may_stall = settings_of(self)->may_stall && self->variable->neighbour_count > 0;
    if (!may_stall || state->rounds_left % ROUNDS_BETWEEN_PROBES != 0) {
        return;
    }
    if (state->probing) {
        dcop_abort(self, "its rounds take no time and never reach budget-ms, so set rounds too");
    }
    state->probing = true;
    dcop_set_timer_after(self, 1, 0);
}

static void on_timer(dcop_agent *self, void *memory, int tag) {
    (void)self;
    (void)tag;
    ((kopt_state *)memory)->probing = false;
}

/* Makes the move that no one vetoed, and announces the value. */
static void begin_round(dcop_agent *self, kopt_state *state) {
    check_that_time_passes(self, state);
    dalo_view *view = &state->groups.view;
    int old_value = dcop_view_node(view, self->id)->value;
    int value = state->backed ? own_entry(self, state->backed)->wanted : old_value;
    state->moved = value != old_value;
    state->backed = NULL;
    dcop_assign(self, value);

    item news = {.origin = self->id, .value = value};
    if (!view->complete && view->radius > 0) {
        news.buffer = dcop_describe(self, self->variable);
    }
    take_in(self, state, news);
}

static void begin_vetoes(dcop_agent *self, kopt_state *state) {
    state->is_member = false;
    for (int i = 0; state->backed && i < state->backed->member_count; i++) {
        state->is_member |= members_of(state->backed)[i] == self->id;
    }
    for (int i = 0; i < state->vetoes.count; i++) {
        add(self, &state->outgoing, state->vetoes.items[i]);
    }
    state->vetoes.count = 0;
}

static void begin_stage(dcop_agent *self, kopt_state *state, stage next) {
    state->now = next;
    state->cycle = state->outgoing.count = 0;
    state->stamp++;
    if (next == VALUES) {
        begin_round(self, state);
    } else if (next == PROPOSALS) {
        mediate(self, state);
    } else {
        begin_vetoes(self, state);
    }
}

static int64_t bundle_bytes(const dcop_agent *self, const kopt_state *state) {
    int64_t costs = 0;
    int64_t integers = 1;
    for (int i = 0; i < state->outgoing.count; i++) {
        const void *buffer = state->outgoing.items[i].buffer;
        if (state->now == PROPOSALS) {
            assert(buffer);
            costs++;
            integers += 2 + 2 * ((const proposal *)buffer)->entries->span;
        } else if (state->now == VETOES) {
            integers++;
        } else {
            integers += 2;
            if (buffer) {
                dcop_description_count(buffer, &costs, &integers);
            }
        }
    }
    return dcop_wire_bytes(self, costs, integers);
}

static void send_bundle(dcop_agent *self, kopt_state *state) {
    int count = state->outgoing.count;
    listed_item *list = count > 0 ? dcop_alloc(self, count, sizeof *list) : NULL;
    for (int i = 0; i < count; i++) {
        item news = state->outgoing.items[i];
        list[i] = (listed_item){news.origin, news.value, news.buffer != NULL};
        if (news.buffer) {
            dcop_enclose(self, news.buffer);
        }
    }
    dcop_send_to_neighbours(self, state->parity, list, count * sizeof *list,
                            bundle_bytes(self, state));
    dcop_release(self, list);
    state->outgoing.count = 0;
}

static void finish(dcop_agent *self, kopt_state *state) {
    bool unsettled = state->moved || draw_group(self, &state->groups) >= 0;
    dcop_count(self, "unsettled", unsettled);
    if (unsettled) {
        dcop_doubt_optimum(self);
    }
    dcop_finish(self);
}

/* Takes a cycle whenever every neighbour's bundle for it is here. */
static void advance(dcop_agent *self, kopt_state *state) {
    while (state->rounds_left > 0 &&
           state->heard[state->parity].bundles == self->variable->neighbour_count) {
        pile *heard = &state->heard[state->parity];
        state->cycle++;
        for (int i = 0; i < heard->count; i++) {
            take_in(self, state, heard->items[i]);
        }
        dcop_charge(self, heard->count + 1, 0);
        heard->count = heard->bundles = 0;
        state->parity = !state->parity;

        /* A veto may have to pass from the fringe through every member. */
        if (state->cycle ==
            (state->now == VETOES ? settings_of(self)->k : state->groups.view.radius + 1)) {
            state->rounds_left -= state->now == VETOES;
            begin_stage(self, state, state->now == VETOES ? VALUES : state->now + 1);
        }
        if (state->rounds_left > 0) {
            send_bundle(self, state);
        } else {
            finish(self, state);
        }
    }
}

static void on_start(dcop_agent *self, void *memory) {
    kopt_state *state = memory;
    state->rounds_left = settings_of(self)->rounds;
    if (self->variable->neighbour_count == 0) {
        state->rounds_left = 2; /* one to move, and one to see that it is done */
    }
    dcop_groups_start(&state->groups, self);
    begin_stage(self, state, VALUES);
    send_bundle(self, state);
    advance(self, state);
}

static void on_message(dcop_agent *self, void *memory, const dcop_message *message) {
    kopt_state *state = memory;
    pile *heard = &state->heard[message->kind];
    const listed_item *list = message->data;
    int enclosure = 0;
    for (size_t i = 0; i < message->size / sizeof *list; i++) {
        const void *buffer = list[i].has_buffer ? message->enclosures[enclosure++] : NULL;
        add(self, heard, (item){list[i].origin, list[i].value, buffer});
    }
    heard->bundles++;
    assert(heard->bundles <= self->variable->neighbour_count);
    advance(self, state);
}

const dcop_algorithm dcop_kopt = {.name = "kopt",
                                  .summary = "synchronous local search by groups of k variables",
                                  .citation =
                                      "Katagishi and Pearce, KOPT: Distributed DCOP Algorithm for "
                                      "Arbitrary k-optima with Monotonically Increasing Utility",
                                  .options = options,
                                  .traits = DCOP_ANYTIME | DCOP_TERMINATES | DCOP_ALLOWS_OVERTAKING,
                                  .kinds = "bundle|bundle",
                                  .state_size = sizeof(kopt_state),
                                  .prepare = dcop_dalo_prepare,
                                  .start = on_start,
                                  .message = on_message,
                                  .timer = on_timer};
