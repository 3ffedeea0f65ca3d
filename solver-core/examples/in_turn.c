/* A plugin: each variable waits for its neighbours of lower number, takes the value that is best
 * given theirs, and tells its neighbours of higher number.
 *
 *     cc -shared -fPIC $(pkg-config --cflags dcopnet) in_turn.c -o in_turn.so
 *     dcopnet solve FILE --plugin in_turn.so --algorithm in-turn --network ns3
 */
#include <dcop/agent.h>

typedef struct {
    int waiting; /* for so many neighbours */
    int *heard;  /* each neighbour's value */
} turn;

static int *heard_from(const dcop_agent *self, const turn *state, int neighbour) {
    int place = 0;
    while (self->variable->neighbours[place] != neighbour) {
        place++;
    }
    return &state->heard[place];
}

/* A constraint counts for the last of its variables to choose. */
static dcop_cost cost_of(dcop_agent *self, const turn *state, const dcop_constraint *constraint,
                         int value) {
    int *tuple = dcop_alloc(self, constraint->arity, sizeof *tuple);
    bool last = true;
    for (int axis = 0; axis < constraint->arity; axis++) {
        int variable = constraint->scope[axis];
        last = last && variable <= self->id;
        tuple[axis] = variable == self->id ? value : *heard_from(self, state, variable);
    }
    dcop_cost cost = last ? dcop_check(self, constraint, tuple) : 0; /* a check takes time */
    dcop_release(self, tuple);
    return cost;
}

static void choose(dcop_agent *self, const turn *state) {
    const dcop_variable *variable = self->variable;
    int best = 0;
    dcop_cost least = DCOP_FORBIDDEN;
    for (int value = 0; value < variable->domain->size; value++) {
        dcop_cost cost = 0;
        for (int i = 0; i < variable->constraint_count; i++) {
            cost = dcop_cost_add(cost, cost_of(self, state, variable->constraints[i], value));
        }
        if (cost < least) {
            least = cost;
            best = value;
        }
    }
    for (int i = 0; i < variable->neighbour_count; i++) {
        if (variable->neighbours[i] > self->id) {
            dcop_send(self, variable->neighbours[i], 0, &best, sizeof best,
                      dcop_wire_bytes(self, 0, 1));
        }
    }
    dcop_assign(self, best);
    dcop_finish(self);
}

static void on_start(dcop_agent *self, void *memory) {
    turn *state = memory;
    state->heard = dcop_alloc(self, self->variable->neighbour_count, sizeof *state->heard);
    for (int i = 0; i < self->variable->neighbour_count; i++) {
        state->waiting += self->variable->neighbours[i] < self->id;
    }
    if (state->waiting == 0) {
        choose(self, state);
    }
}

static void on_message(dcop_agent *self, void *memory, const dcop_message *message) {
    turn *state = memory;
    *heard_from(self, state, message->from) = *(const int *)message->data;
    if (--state->waiting == 0) {
        choose(self, state);
    }
}

static const dcop_algorithm in_turn = {
    .name = "in-turn",
    .summary = "each variable chooses greedily, after its neighbours of lower number",
    .traits = DCOP_TERMINATES | DCOP_ALLOWS_OVERTAKING,
    .state_size = sizeof(turn),
    .start = on_start,
    .message = on_message};

DCOP_PLUGIN(in_turn);
