/* KOPT, in lock step: in each cycle a variable sends one bundle to each neighbour, and waits for
 * theirs. A round has three stages. Values spread. Each mediator solves one of its groups, drawn at
 * random, and the proposals spread. Each variable backs the best proposal that names it and vetoes
 * the others, and a group that hears no veto moves. */
#include "algorithms/dalo/groups.h"
#include "algorithms/registry.h"
#include "runtime/run.h"

enum { DEFAULT_ROUNDS = 100, ROUNDS_BETWEEN_PROBES = 1000 };

static const dcop_option options[] = {DALO_K_OPTION,
                                      {"rounds", DCOP_INTEGER, NULL, 1, 1e9, NULL,
                                       "100 unless budget-ms or budget-nclos ends the run"},
                                      DALO_GROUP_OPTIONS,
                                      {0}};

typedef enum { VALUES, PROPOSALS, VETOES } stage;

typedef struct {
    int origin, value;
    const dcop_variable *variable; /* with the first values */
    dalo_score gain;
    const change_entry *entries; /* the mediator's own, which last until its next proposal */
    int member_count;
    const int *member_ids;
} item;

typedef struct {
    item *items;
    int count, capacity;
    int bundles; /* that they came in */
} pile;

typedef struct {
    dalo_groups groups;
    int k;
    int64_t rounds_left;
    bool may_stall; /* only budget-ms ends the run, and steps take no time */
    bool probing;
    stage now;
    int cycle;         /* within the stage */
    int parity, stamp; /* these count cycles and stages */
    pile heard[2];     /* by parity: a neighbour is at most one cycle ahead */
    pile outgoing;
    change_entry *entries;
    int *member_ids;
    item backed; /* its `entries` are NULL if there is none */
    bool is_member, moved;
    pile vetoes;
} kopt_state;

static void add(dcop_agent *self, pile *to, const item *items, int count) {
    if (to->count + count > to->capacity) {
        to->capacity = 2 * (to->count + count);
        to->items = dcop_resize(self, to->items, to->capacity, sizeof *items);
    }
    for (int i = 0; i < count; i++) {
        to->items[to->count++] = items[i];
    }
}

static const change_entry *own_entry(const dcop_agent *self, const item *proposal) {
    for (int i = 0; i < proposal->entries->span; i++) {
        if (proposal->entries[i].id == self->id && proposal->entries[i].wanted >= 0) {
            return &proposal->entries[i];
        }
    }
    return NULL;
}

static void weigh(dcop_agent *self, kopt_state *state, item proposal) {
    const item *backed = &state->backed;
    if (!own_entry(self, &proposal)) {
        return;
    }
    if (!backed->entries || score_less(backed->gain, proposal.gain) ||
        (!score_less(proposal.gain, backed->gain) && proposal.origin < backed->origin)) {
        item loser = state->backed;
        state->backed = proposal;
        proposal = loser;
    }
    add(self, &state->vetoes, &(item){.origin = proposal.origin}, proposal.entries != NULL);
}

static void take_in(dcop_agent *self, kopt_state *state, item news) {
    dalo_view *view = &state->groups.view;
    if (state->now == VETOES) {
        if (state->backed.entries && state->backed.origin == news.origin) {
            state->backed.entries = NULL;
            add(self, &state->outgoing, &news, state->is_member);
        }
        return;
    }
    view_node *node = dcop_view_node(view, news.origin);
    if (node->version == state->stamp) {
        return;
    }
    node->version = state->stamp;
    if (state->now == VALUES) {
        node->variable = news.variable ? news.variable : node->variable;
        dcop_view_set_value(view, node, news.value);
        /* Constraints go one hop less far than values. */
        news.variable = state->cycle < view->radius ? news.variable : NULL;
    } else {
        weigh(self, state, news);
    }
    add(self, &state->outgoing, &news, 1);
}

static bool may_improve(const dalo_groups *groups, int group) {
    return dcop_group_is_stale(groups, group) ||
           score_less((dalo_score){0}, groups->states[group].gain);
}

/* Groups that are known not to improve are not drawn. */
static int draw_group(dcop_agent *self, const dalo_groups *groups) {
    int drawn = -1;
    for (int group = 0, open = 0; group < groups->count; group++) {
        drawn = may_improve(groups, group) && dcop_pick(self, ++open) == 0 ? group : drawn;
    }
    return drawn;
}

static void mediate(dcop_agent *self, kopt_state *state) {
    dalo_groups *groups = &state->groups;
    dcop_view_begin_work(&groups->view);
    if (!state->entries && dcop_groups_ready(groups)) {
        state->entries = dcop_alloc(self, groups->view.count, sizeof *state->entries);
        state->member_ids = dcop_alloc(self, groups->size, sizeof *state->member_ids);
    }
    int group = draw_group(self, groups);
    if (group < 0 || !score_less((dalo_score){0}, dcop_group_gain(groups, group))) {
        return;
    }
    dcop_group_change(groups, group, true, state->entries);
    for (int i = 0; i < groups->size; i++) {
        state->member_ids[i] =
            groups->view.nodes[groups->members[(size_t)group * groups->size + i]].id;
    }
    take_in(self, state,
            (item){.origin = self->id,
                   .gain = groups->states[group].gain,
                   .entries = state->entries,
                   .member_count = groups->size,
                   .member_ids = state->member_ids});
}

/* Whether messages take time depends on the network and the layout, so a timer has to tell. */
static void check_that_time_passes(dcop_agent *self, kopt_state *state) {
    if (!state->may_stall || state->rounds_left % ROUNDS_BETWEEN_PROBES != 0) {
        return;
    }
    if (state->probing) {
        dcop_abort(self, "its rounds take no time and never reach budget-ms, so set rounds too");
    }
    state->probing = true;
    dcop_step_set_timer(self, 1, 0);
}

static void on_timer(dcop_agent *self, void *memory, int tag) {
    (void)self;
    (void)tag;
    ((kopt_state *)memory)->probing = false;
}

static void begin_round(dcop_agent *self, kopt_state *state) {
    check_that_time_passes(self, state);
    dalo_view *view = &state->groups.view;
    int value = dcop_view_node(view, self->id)->value;
    if (state->backed.entries) {
        const change_entry *entry = own_entry(self, &state->backed);
        value = entry ? entry->wanted : value;
    }
    state->moved = value != dcop_view_node(view, self->id)->value;
    state->backed.entries = NULL;
    dcop_assign(self, value);
    take_in(self, state,
            (item){.origin = self->id,
                   .value = value,
                   .variable = view->complete ? NULL : self->variable});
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
        state->is_member = false;
        for (int i = 0; state->backed.entries && i < state->backed.member_count; i++) {
            state->is_member |= state->backed.member_ids[i] == self->id;
        }
        add(self, &state->outgoing, state->vetoes.items, state->vetoes.count);
        state->vetoes.count = 0;
    }
}

static void send_bundle(dcop_agent *self, kopt_state *state) {
    int64_t costs = 0;
    int64_t integers = 1;
    for (int i = 0; i < state->outgoing.count; i++) {
        const item *news = &state->outgoing.items[i];
        costs += state->now == PROPOSALS;
        integers +=
            state->now == PROPOSALS ? 2 + 2 * news->entries->span : 1 + (state->now == VALUES);
        if (news->variable) {
            dcop_count_description(news->variable, &costs, &integers);
        }
    }
    dcop_send_to_neighbours(self, state->parity, state->outgoing.items,
                            state->outgoing.count * sizeof(item),
                            dcop_wire_bytes(self, costs, integers));
    state->outgoing.count = 0;
}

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
        if (state->cycle == (state->now == VETOES ? state->k : state->groups.view.radius + 1)) {
            state->rounds_left -= state->now == VETOES;
            begin_stage(self, state, state->now == VETOES ? VALUES : state->now + 1);
        }
        if (state->rounds_left > 0) {
            send_bundle(self, state);
        } else {
            dcop_count(self, "unsettled", state->moved || draw_group(self, &state->groups) >= 0);
            dcop_finish(self);
        }
    }
}

static void on_start(dcop_agent *self, void *memory) {
    kopt_state *state = memory;
    const dcop_settings *settings = self->settings;
    bool has_budget =
        dcop_setting_text(settings, "budget-ms") || dcop_setting_text(settings, "budget-nclos");
    state->k = (int)dcop_setting_integer(settings, "k");
    state->rounds_left = dcop_setting_text(settings, "rounds")
                             ? dcop_setting_integer(settings, "rounds")
                         : has_budget ? INT64_MAX
                                      : DEFAULT_ROUNDS;
    if (self->variable->neighbour_count == 0) {
        state->rounds_left = 2; /* one to move, and one to see that it is done */
    }
    state->may_stall = state->rounds_left == INT64_MAX &&
                       !dcop_setting_text(settings, "budget-nclos") &&
                       dcop_setting_is(settings, "clock", "counted") &&
                       dcop_setting_real(settings, "operation-ns") < 1;
    dcop_groups_start(&state->groups, self);
    begin_stage(self, state, VALUES);
    send_bundle(self, state);
    advance(self, state);
}

static void on_message(dcop_agent *self, void *memory, const dcop_message *message) {
    kopt_state *state = memory;
    pile *heard = &state->heard[message->kind];
    add(self, heard, message->data, (int)(message->size / sizeof(item)));
    heard->bundles++;
    advance(self, state);
}

const dcop_algorithm dcop_kopt = {.name = "kopt",
                                  .summary = "synchronous local search by groups of k variables",
                                  .citation =
                                      "Katagishi and Pearce, KOPT: Distributed DCOP Algorithm for "
                                      "Arbitrary k-optima with Monotonically Increasing Utility",
                                  .options = options,
                                  .traits = DCOP_ANYTIME | DCOP_TERMINATES | DCOP_ALLOWS_OVERTAKING,
                                  .state_size = sizeof(kopt_state),
                                  .start = on_start,
                                  .message = on_message,
                                  .timer = on_timer};
