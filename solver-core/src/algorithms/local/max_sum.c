/* Damped max-sum (min-sum, as costs are minimised) in synchronous rounds.
 *
 * No agent hosts a constraint. A variable sends its message for a constraint to the constraint's
 * other variables, and each works out the constraint's message to itself. So an iteration on the
 * factor graph takes one exchange. */
#include "algorithms/builtin.h"
#include "algorithms/local/factor.h"
#include "algorithms/local/rounds.h"

#include <string.h>

#define MAX_SUM_ROUNDS 200

/* A constraint that is shared with a neighbour. */
typedef struct shared_constraint {
    int constraint, size; /* `size` is that of the neighbour's domain */
    size_t offset;        /* of the neighbour's message in `incoming` */
    struct shared_constraint *next;
} shared_constraint;

typedef struct {
    int value;
    double messages[]; /* for each shared constraint in turn */
} bundle;

typedef struct {
    local_rounds rounds;
    shared_constraint **shared; /* a list for each neighbour, in the same order at both ends */
    double *incoming[2];        /* of even and odd rounds: for each axis of each constraint */
    double *received, *sent;    /* from and to each constraint */
    double *preference, *belief;
    bundle *outgoing;
} max_sum_state;

/* Lists, for each neighbour, the constraints that it shares, with where its messages for them go in
 * `incoming`. Gives the length of `incoming`. */
static size_t list_shared(dcop_agent *self, max_sum_state *state) {
    const dcop_variable *variable = self->variable;
    size_t count = 0;
    for (int c = 0; c < variable->constraint_count; c++) {
        count += variable->constraints[c]->arity - 1;
    }
    shared_constraint *unused = dcop_alloc(self, count, sizeof *unused);
    state->shared = dcop_alloc(self, variable->neighbour_count, sizeof *state->shared);
    const int *place = state->rounds.view.places;
    size_t offset = 0;
    for (int c = 0; c < variable->constraint_count; c++) {
        const dcop_table *table = variable->constraints[c]->table;
        for (int axis = 0; axis < table->arity; offset += table->sizes[axis++], place++) {
            if (*place != OWN_AXIS) {
                *unused = (shared_constraint){c, table->sizes[axis], offset, state->shared[*place]};
                state->shared[*place] = unused++;
            }
        }
    }
    return offset;
}

static void open_state(dcop_agent *self, void *memory) {
    max_sum_state *state = memory;
    size_t size = self->variable->domain->size;
    size_t all = size * self->variable->constraint_count;
    size_t length = list_shared(self, state);

    /* One block holds all the arrays of numbers. */
    state->incoming[0] = dcop_alloc(self, 2 * (length + all + size), sizeof(double));
    state->incoming[1] = state->incoming[0] + length;
    state->received = state->incoming[1] + length;
    state->sent = state->received + all;
    state->preference = state->sent + all;
    state->belief = state->preference + size;
    state->outgoing = dcop_alloc(self, 1, sizeof(bundle) + all * sizeof(double));

    /* These break ties between optima. Together they are less than one unit of cost. */
    for (size_t value = 0; value < size; value++) {
        state->preference[value] = dcop_chance(self) / self->variable_count;
    }
}

static void announce(dcop_agent *self, void *memory, int kind) {
    max_sum_state *state = memory;
    const local_view *view = &state->rounds.view;
    size_t size = view->domain_size;
    state->outgoing->value = view->value;
    for (int neighbour = 0; neighbour < view->degree; neighbour++) {
        size_t count = 0;
        for (const shared_constraint *s = state->shared[neighbour]; s; s = s->next, count += size) {
            memcpy(state->outgoing->messages + count, state->sent + s->constraint * size,
                   size * sizeof(double));
        }
        dcop_send(self, self->variable->neighbours[neighbour], kind, state->outgoing,
                  sizeof(bundle) + count * sizeof(double),
                  dcop_wire_bytes(self, (int64_t)count, 1));
    }
}

static void hear(dcop_agent *self, void *memory, int neighbour, const dcop_message *message) {
    (void)self;
    max_sum_state *state = memory;
    const double *next = ((const bundle *)message->data)->messages;
    for (const shared_constraint *s = state->shared[neighbour]; s; next += s->size, s = s->next) {
        memcpy(state->incoming[message->kind == ODD_VALUES] + s->offset, next,
               s->size * sizeof(double));
    }
}

/* Works out each constraint's message to this variable. The belief is their sum. */
static void update_belief(dcop_agent *self, max_sum_state *state) {
    const double *incoming = state->incoming[state->rounds.round % 2];
    size_t size = state->rounds.view.domain_size;
    memcpy(state->belief, state->preference, size * sizeof(double));
    for (int c = 0; c < self->variable->constraint_count; c++) {
        const dcop_constraint *constraint = self->variable->constraints[c];
        double *received = state->received + c * size;
        int own = 0;
        while (constraint->scope[own] != self->id) {
            own++;
        }
        int64_t checks =
            dcop_factor_message(constraint->table, own, incoming, plan_of(self)->penalty, received);
        dcop_charge(self, checks, checks);
        for (size_t value = 0; value < size; value++) {
            state->belief[value] += received[value];
        }
        for (int axis = 0; axis < constraint->arity; axis++) {
            incoming += constraint->table->sizes[axis];
        }
    }
}

static int place_of_least(const double *numbers, size_t count) {
    size_t least = 0;
    for (size_t i = 1; i < count; i++) {
        least = numbers[i] < numbers[least] ? i : least;
    }
    return (int)least;
}

static void decide(dcop_agent *self, void *memory) {
    max_sum_state *state = memory;
    size_t size = state->rounds.view.domain_size;
    double damping = plan_of(self)->damping;
    update_belief(self, state);

    /* The message to a constraint is the belief without that constraint's own part. It is damped,
     * and shifted so that its least is 0. */
    for (int c = 0; c < self->variable->constraint_count; c++) {
        const double *received = state->received + c * size;
        double *sent = state->sent + c * size;
        for (size_t value = 0; value < size; value++) {
            double fresh = state->belief[value] - received[value];
            sent[value] = damping * sent[value] + (1 - damping) * fresh;
        }
        double least = sent[place_of_least(sent, size)];
        for (size_t value = 0; value < size; value++) {
            sent[value] -= least;
        }
    }

    dcop_charge(self, (int64_t)size * self->variable->constraint_count, 0);
    dcop_rounds_move(self, &state->rounds, place_of_least(state->belief, size));
}

static void on_start(dcop_agent *self, void *state) {
    static const local_protocol protocol = {
        .open = open_state, .announce = announce, .hear = hear, .decide = decide};
    dcop_rounds_start(self, state, &protocol);
}

/* Damping averages messages, so a violation needs a finite price: more than any cost can save. */
static bool prepare(dcop_setup *setup, dcop_error *error) {
    if (!dcop_local_prepare(setup, MAX_SUM_ROUNDS, DCOP_ALS, error)) {
        return false;
    }
    local_plan *plan = setup->shared;
    plan->penalty = 2;
    for (int c = 0; c < setup->problem->constraint_count; c++) {
        const dcop_table *table = setup->problem->constraints[c].table;
        plan->penalty += (double)(table->most - table->least);
    }
    return true;
}

static const dcop_option options[] = {
    LOCAL_OPTIONS(MAX_SUM_ROUNDS),
    {"damping", DCOP_REAL, "0.9", 0, 0.999, NULL,
     "the share of a variable's last message that stays in its next"},
    {0}};

const dcop_algorithm dcop_max_sum = {
    .name = "max-sum",
    .summary = "damped belief propagation on the factor graph; exact on a tree",
    .citation = "Farinelli, Rogers, Petcu and Jennings, Decentralised Coordination of Low-Power "
                "Embedded Devices Using the Max-Sum Algorithm",
    .options = options,
    .traits = SYNCHRONOUS_TRAITS,
    .state_size = sizeof(max_sum_state),
    .prepare = prepare,
    .start = on_start,
    .message = dcop_rounds_message};
