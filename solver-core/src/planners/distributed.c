/* The root is elected by echo waves, of which only that of the highest score survives. A token
 * then walks the graph. A variable that gets it announces that to its neighbours, learns their
 * scores from the replies, and passes it to each in turn that is still outside the tree. */
#include "planners/traversal.h"
#include "runtime/run.h"

#include <assert.h>

enum { WAVE, TOKEN, ANNOUNCEMENT, SCORE, RETURN };

/* A variable reads only the times of its own edges, and writes only its own parent. */
typedef struct {
    const dcop_planner *planner;
    dcop_time *const *times;
    int *parents;
} task;

typedef struct {
    double score;
    int variable;
} rank;

typedef struct {
    dcop_standing standing;
    rank wave;                   /* the best wave heard so far */
    int wave_source, wave_count; /* who sent that wave first, or -1; and how many have sent it */
    int parent, replies_due;
    rank *candidates; /* for each neighbour; its variable is -1 once that is in the tree */
} builder;

static bool outranks(rank a, rank b) {
    return a.score > b.score || (a.score == b.score && a.variable > b.variable);
}

static void tell(dcop_agent *self, int to, int kind, rank content) {
    dcop_send(self, to, kind, &content, sizeof content,
              dcop_wire_bytes(self, kind == WAVE || kind == SCORE, kind == WAVE));
}

static void tell_others(dcop_agent *self, int except, int kind, rank content) {
    for (int i = 0; i < self->variable->neighbour_count; i++) {
        if (self->variable->neighbours[i] != except) {
            tell(self, self->variable->neighbours[i], kind, content);
        }
    }
}

/* Gives the token to the best neighbour outside the tree, or back to the parent if there is
 * none. */
static void pass_token(dcop_agent *self, builder *state) {
    rank *best = NULL;
    for (rank *next = state->candidates; next < state->candidates + self->variable->neighbour_count;
         next++) {
        best = next->variable >= 0 && (!best || outranks(*next, *best)) ? next : best;
    }
    dcop_charge(self, self->variable->neighbour_count, 0);
    if (best) {
        tell(self, best->variable, TOKEN, (rank){0});
        best->variable = -1;
        return;
    }
    if (state->parent >= 0) {
        tell(self, state->parent, RETURN, (rank){0});
    }
    dcop_finish(self);
}

static void join_tree(dcop_agent *self, builder *state, int parent) {
    dcop_phase(self, "traversal");
    state->parent = ((task *)self->shared)->parents[self->id] = parent;
    state->replies_due = self->variable->neighbour_count - (parent >= 0);
    tell_others(self, parent, ANNOUNCEMENT, (rank){0});
    if (state->replies_due == 0) {
        pass_token(self, state);
    }
}

/* Once every neighbour has answered with the same wave, it goes back to where it came from. If it
 * began here, this variable is the root. */
static void echo_if_complete(dcop_agent *self, builder *state) {
    if (state->wave_count < self->variable->neighbour_count) {
        return;
    }
    if (state->wave_source >= 0) {
        tell(self, state->wave_source, WAVE, state->wave);
    } else {
        join_tree(self, state, -1);
    }
}

static void on_start(dcop_agent *self, void *memory) {
    builder *state = memory;
    const task *shared = self->shared;
    int degree = self->variable->neighbour_count;
    dcop_phase(self, "election");
    dcop_charge(self, degree, 0);
    state->standing = (dcop_standing){.degree = degree, .open_count = degree};
    state->candidates = dcop_alloc(self, degree, sizeof(rank));
    for (int i = 0; i < degree; i++) {
        state->standing.open_time += shared->times[self->id][i];
        state->candidates[i].variable = self->variable->neighbours[i];
    }

    state->wave = (rank){dcop_score_of(shared->planner->root_score, state->standing), self->id};
    state->wave_source = -1;
    tell_others(self, -1, WAVE, state->wave);
    echo_if_complete(self, state);
}

static void hear_wave(dcop_agent *self, builder *state, int from, rank wave) {
    if (outranks(wave, state->wave)) {
        state->wave = wave;
        state->wave_source = from;
        state->wave_count = 0;
        tell_others(self, from, WAVE, wave);
    }
    if (wave.variable == state->wave.variable) {
        state->wave_count++;
        echo_if_complete(self, state);
    }
}

static void on_message(dcop_agent *self, void *memory, const dcop_message *message) {
    builder *state = memory;
    const task *shared = self->shared;
    rank content = *(const rank *)message->data;
    int place = dcop_neighbour_place(self, message->from);
    assert(place >= 0);
    dcop_charge(self, 1, 0);
    if (message->kind == WAVE) {
        hear_wave(self, state, message->from, content);
    } else if (message->kind == TOKEN) {
        join_tree(self, state, message->from);
    } else if (message->kind == ANNOUNCEMENT) {
        state->candidates[place].variable = -1;
        state->standing.open_count--;
        state->standing.open_time -= shared->times[self->id][place];
        tell(self, message->from, SCORE,
             (rank){.score = dcop_score_of(shared->planner->child_score, state->standing)});
    } else if (message->kind == SCORE) {
        state->candidates[place].score = content.score;
        if (--state->replies_due == 0) {
            pass_token(self, state);
        }
    } else {
        pass_token(self, state);
    }
}

bool dcop_build_distributed(const dcop_graph *graph, const dcop_tree_request *request,
                            dcop_tree_plan *plan, dcop_error *error) {
    static const dcop_algorithm distributed_dfs = {.name = "distributed DFS",
                                                   .traits =
                                                       DCOP_TERMINATES | DCOP_ALLOWS_OVERTAKING,
                                                   .state_size = sizeof(builder),
                                                   .start = on_start,
                                                   .message = on_message};
    dcop_network *network = request->network->open(&graph->problem->layout, request->settings,
                                                   request->seed, request->deadline, error);
    if (!network) {
        return false;
    }
    task shared = {request->planner, graph->times, plan->parents};
    /* Budgets and failures are the algorithm's. If they fall in this time, it never starts. */
    dcop_clock clock = request->clock;
    clock.has_time_budget = clock.has_nclo_budget = false;
    clock.failing_agents = 0;
    dcop_run_spec spec = {.algorithm = &distributed_dfs,
                          .settings = request->settings,
                          .clock = clock,
                          .wire = request->wire,
                          .problem = graph->problem,
                          .seed = request->seed,
                          .memory_limit = request->memory_limit,
                          .deadline = request->deadline,
                          .shared = &shared};
    dcop_run_result result;
    bool ok = dcop_run_on(&spec, network, &result, error) &&
              (result.ending == DCOP_RAN_TO_END ||
               dcop_fail(error, DCOP_OUT_OF_TIME, "the tree was not built within the time limit"));
    plan->effort = (dcop_tree_effort){.distributed = true,
                                      .time = result.runtime,
                                      .messages = result.messages,
                                      .bytes = result.bytes};
    network->close(network);
    if (request->build) {
        *request->build = result;
    } else {
        dcop_run_result_free(&result);
    }
    return ok;
}
