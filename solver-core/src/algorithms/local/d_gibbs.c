/* D-Gibbs: in each round, every variable draws its value from the Gibbs distribution, given its
 * neighbours' values. Beside the samples runs a second assignment, of best responses.
 *
 * Variables take turns. Each waits for this round's values of the neighbours before it, and for the
 * last round's of those after it. Sequential sampling orders them by the pseudo-tree, and parallel
 * sampling by a colouring. So the changes of all local costs add up to the change of the total. The
 * tree adds them up, and its root tells everyone which assignment was the best. */
#include "algorithms/builtin.h"
#include "algorithms/local/moves.h"
#include "algorithms/local/temperature.h"
#include "algorithms/options.h"
#include "algorithms/separator.h"
#include "base/vector.h"
#include "dcop/anytime.h"

#include <assert.h>
#include <math.h>
#include <string.h>

#define GIBBS_ROUNDS 100

enum { VALUE, BACKTRACK, STOP };
enum { SAMPLE, RESPONSE, ASSIGNMENTS };

typedef struct {
    int rounds;
    double temperature;
    bool parallel;
    int turns[]; /* for each variable; of two linked ones, that with the lower turn goes first */
} gibbs_shared;

/* What the root has found out. */
typedef struct {
    int rounds_judged;
    int best; /* ASSIGNMENTS * round + SAMPLE or RESPONSE; round 0 is the start */
} verdict;

typedef struct {
    int values[ASSIGNMENTS];
    verdict news; /* the sender's latest verdict, which only its children read */
} value_message;

typedef struct {
    /* How far each assignment's total is from the last sample's. */
    local_score changes[ASSIGNMENTS];
    int round;
    int parts; /* added so far, out of this variable's own and one from each child */
} round_sum;

typedef struct {
    round_sum sum;
    int values[ASSIGNMENTS];
} open_round;

typedef struct {
    local_view views[ASSIGNMENTS];
    int *links; /* the neighbours, then the parent and children that are not among them */
    int link_count, heard;
    int round; /* the last round that this variable has sampled */
    verdict known;
    open_round *open; /* the rounds that the root has not judged yet, oldest first */
    int open_capacity;
    /* The root's: the latest sample's and the best, less the first. */
    local_score total, best_total;
} gibbs_state;

static const gibbs_shared *gibbs_of(const dcop_agent *self) {
    return self->shared;
}

static bool goes_before(const dcop_agent *self, int variable) {
    return gibbs_of(self)->turns[variable] < gibbs_of(self)->turns[self->id];
}

static open_round *round_at(dcop_agent *self, gibbs_state *state, int round) {
    int place = round - state->known.rounds_judged - 1;
    assert(place >= 0);
    DCOP_AGENT_RESERVE(self, state->open, state->open_capacity, place + 1);
    return &state->open[place];
}

/* Answers with its value in a new best assignment, and forgets the rounds that have been judged. */
static void follow(dcop_agent *self, gibbs_state *state, verdict news) {
    if (news.best != state->known.best) {
        const open_round *best = round_at(self, state, news.best / ASSIGNMENTS);
        dcop_report_together(self, news.best, self->id, best->values[news.best % ASSIGNMENTS]);
    }
    int gone = news.rounds_judged - state->known.rounds_judged;
    if (gone > 0) {
        assert(gone <= state->open_capacity);
        int kept = state->open_capacity - gone;
        memmove(state->open, state->open + gone, kept * sizeof *state->open);
        memset(state->open + kept, 0, gone * sizeof *state->open);
    }
    state->known = news;
}

static void stop(dcop_agent *self, const gibbs_state *state) {
    for (int c = 0; c < self->node->child_count; c++) {
        dcop_send(self, self->node->children[c], STOP, &state->known, sizeof state->known,
                  dcop_wire_bytes(self, 0, 2));
    }
    dcop_finish(self);
}

static void judge(dcop_agent *self, gibbs_state *state, round_sum sum) {
    verdict news = {sum.round, state->known.best};
    for (int which = 0; which < ASSIGNMENTS; which++) {
        local_score total = score_plus(state->total, sum.changes[which]);
        if (score_below(total, state->best_total)) {
            state->best_total = total;
            news.best = ASSIGNMENTS * sum.round + which;
        }
    }
    state->total = score_plus(state->total, sum.changes[SAMPLE]);
    follow(self, state, news);
    if (sum.round == gibbs_of(self)->rounds) {
        stop(self, state);
    }
}

/* Messages keep their order, so rounds become complete in theirs. */
static void add_to_sum(dcop_agent *self, gibbs_state *state, const round_sum *part) {
    round_sum *sum = &round_at(self, state, part->round)->sum;
    for (int which = 0; which < ASSIGNMENTS; which++) {
        sum->changes[which] = score_plus(sum->changes[which], part->changes[which]);
    }
    sum->round = part->round;
    dcop_charge(self, 1, 0);
    if (++sum->parts <= self->node->child_count) {
        return;
    }
    if (self->node->parent < 0) {
        judge(self, state, *sum);
    } else {
        dcop_send(self, self->node->parent, BACKTRACK, sum, sizeof *sum,
                  dcop_wire_bytes(self, ASSIGNMENTS, ASSIGNMENTS + 1));
    }
}

static int least_value(const local_score *scores, int count) {
    int least = 0;
    for (int value = 1; value < count; value++) {
        least = score_below(scores[value], scores[least]) ? value : least;
    }
    return least;
}

/* A value's chance is in proportion to exp(-cost / temperature), among those with the fewest
 * violations. One pass is enough: each value replaces the choice by its share of the weight so far.
 */
static int draw(dcop_agent *self, const local_score *scores, int count) {
    int drawn = least_value(scores, count);
    local_score least = scores[drawn];
    double all = 0;
    for (int value = 0; value < count; value++) {
        local_score excess = score_minus(scores[value], least);
        if (excess.violations == 0) {
            double weight = exp(-(double)excess.cost / gibbs_of(self)->temperature);
            all += weight;
            drawn = dcop_chance(self) * all < weight ? value : drawn;
        }
    }
    return drawn;
}

static void tell(dcop_agent *self, const gibbs_state *state, int to) {
    value_message message = {{state->views[SAMPLE].value, state->views[RESPONSE].value},
                             state->known};
    bool is_child = dcop_child_number(self, to) >= 0;
    dcop_send(self, to, VALUE, &message, sizeof message,
              dcop_wire_bytes(self, 0, ASSIGNMENTS + (is_child ? 2 : 0)));
}

static void take_turn(dcop_agent *self, gibbs_state *state) {
    int before = state->views[SAMPLE].value;
    round_sum part = {.round = ++state->round};
    for (int which = 0; which < ASSIGNMENTS; which++) {
        local_view *view = &state->views[which];
        const local_score *scores = dcop_view_scores(self, view);
        view->value = which == SAMPLE ? draw(self, scores, view->domain_size)
                                      : least_value(scores, view->domain_size);
        part.changes[which] = score_minus(scores[view->value], scores[before]);
        round_at(self, state, part.round)->values[which] = view->value;
    }
    dcop_assign(self, state->views[SAMPLE].value);

    state->heard = 0;
    for (int i = 0; i < state->link_count; i++) {
        if (state->round < gibbs_of(self)->rounds || !goes_before(self, state->links[i])) {
            tell(self, state, state->links[i]);
        }
    }
    add_to_sum(self, state, &part);
}

static void take_turn_if_due(dcop_agent *self, gibbs_state *state) {
    const gibbs_shared *shared = self->shared;
    bool awaits_sum =
        !shared->parallel && self->node->parent < 0 && state->known.rounds_judged < state->round;
    if (state->heard == state->link_count && !awaits_sum && state->round < shared->rounds) {
        take_turn(self, state);
    }
}

static void list_links(dcop_agent *self, gibbs_state *state) {
    const dcop_tree_node *node = self->node;
    int count = self->variable->neighbour_count;
    state->links = dcop_alloc(self, (size_t)count + node->child_count + 1, sizeof(int));
    memcpy(state->links, self->variable->neighbours, count * sizeof(int));
    for (int c = -1; c < node->child_count; c++) {
        int relative = c < 0 ? node->parent : node->children[c];
        if (relative >= 0 && dcop_neighbour_place(self, relative) < 0) {
            state->links[count++] = relative;
        }
    }
    state->link_count = count;
}

static void on_start(dcop_agent *self, void *memory) {
    gibbs_state *state = memory;
    if (!dcop_first_move(self, &state->views[SAMPLE])) {
        return;
    }
    dcop_local_view_open(self, &state->views[RESPONSE]);
    dcop_report(self, state->views[SAMPLE].value);
    list_links(self, state);
    for (int i = 0; i < state->link_count; i++) {
        if (goes_before(self, state->links[i])) {
            tell(self, state, state->links[i]);
        }
    }
}

/* Best responses start afresh in each round, from the last round's samples. */
static void hear_value(dcop_agent *self, gibbs_state *state, int from, const value_message *news) {
    int neighbour = dcop_neighbour_place(self, from);
    if (neighbour >= 0) {
        dcop_view_set(&state->views[SAMPLE], neighbour, news->values[SAMPLE]);
        dcop_view_set(&state->views[RESPONSE], neighbour,
                      news->values[goes_before(self, from) ? RESPONSE : SAMPLE]);
    }
    if (from == self->node->parent) {
        follow(self, state, news->news);
    }
    state->heard++;
    assert(state->heard <= state->link_count);
}

static void on_message(dcop_agent *self, void *memory, const dcop_message *message) {
    gibbs_state *state = memory;
    if (message->kind == VALUE) {
        hear_value(self, state, message->from, message->data);
    } else if (message->kind == BACKTRACK) {
        add_to_sum(self, state, message->data);
    } else {
        follow(self, state, *(const verdict *)message->data);
        stop(self, state);
    }
    take_turn_if_due(self, state);
}

static bool has_turn(const int *turns, const int *variables, int count, int turn) {
    for (int i = 0; i < count; i++) {
        if (turns[variables[i]] == turn) {
            return true;
        }
    }
    return false;
}

/* Gives each variable the first turn, from 1, that none of its links has. */
static void colour(const dcop_setup *setup, int *turns) {
    for (int v = 0; v < setup->problem->variable_count; v++) {
        const dcop_variable *variable = &setup->problem->variables[v];
        const dcop_tree_node *node = &setup->nodes[v];
        do {
            turns[v]++;
        } while (has_turn(turns, variable->neighbours, variable->neighbour_count, turns[v]) ||
                 has_turn(turns, node->children, node->child_count, turns[v]) ||
                 has_turn(turns, &node->parent, node->parent >= 0, turns[v]));
    }
}

static bool prepare(dcop_setup *setup, dcop_error *error) {
    int count = setup->problem->variable_count;
    gibbs_shared *shared = setup->shared =
        dcop_setup_alloc(setup, 1, sizeof *shared + count * sizeof(int));
    if (!shared) {
        return dcop_fail_memory(error);
    }
    shared->temperature = -1;
    DCOP_READ_SETTINGS(setup->settings, gibbs_shared, shared);
    if (shared->parallel) {
        colour(setup, shared->turns);
    }
    for (int v = 0; !shared->parallel && v < count; v++) {
        shared->turns[v] = setup->nodes[v].level;
    }
    return dcop_choose_temperature(setup, &shared->temperature, error) &&
           dcop_choose_rounds(setup, GIBBS_ROUNDS, &shared->rounds, error);
}

static const dcop_option options[] = {
    ROUNDS_OPTION(GIBBS_ROUNDS),
    {"sampling", DCOP_CHOICE, "sequential", 0, 0, "sequential|parallel",
     "variables take turns down the tree, or by a colouring of the graph",
     DCOP_FIELD(gibbs_shared, parallel)},
    {"temperature", DCOP_REAL, NULL, 1e-9, 1e18, NULL,
     "in units of cost; a value's chance is in proportion to exp(-cost / this); by default it "
     "follows the costs",
     DCOP_FIELD(gibbs_shared, temperature)},
    {0}};

const dcop_algorithm dcop_d_gibbs = {
    .name = "d-gibbs",
    .summary = "Gibbs sampling, which answers with the best assignment that it drew",
    .citation = "Nguyen, Yeoh, Lau and Zivan, Distributed Gibbs: A Linear-Space Sampling-Based "
                "DCOP Algorithm",
    .options = options,
    .traits = DCOP_ANYTIME | DCOP_NEEDS_TREE | DCOP_SWEEPS_TREE | DCOP_TERMINATES,
    .kinds = "value|backtrack|stop",
    .state_size = sizeof(gibbs_state),
    .prepare = prepare,
    .start = on_start,
    .message = on_message,
    .revision = 1};
