#include "check.h"
#include "problems.h"

#include "algorithms/registry.h"
#include "formats/text.h"
#include "network/registry.h"
#include "planners/registry.h"
#include "traces/critical_path.h"
#include "traces/trace.h"

#include <stdlib.h>

static const char *write_trace(const dcop_problem *problem, const char *how, const char *name) {
    dcop_error error;
    dcop_experiment experiment = must_solve(problem, how, 1);
    const char *path = scratch_file(name, NULL);
    CHECK_OK(dcop_write_file(path, dcop_trace_write, &experiment.trace, &error));
    dcop_experiment_free(&experiment);
    return path;
}

static bool replay_file(const char *path, const char *network, dcop_time *runtime,
                        dcop_error *error) {
    dcop_trace trace;
    dcop_experiment experiment = {0};
    dcop_method method = {.network = dcop_network_find(network, error), .seed = 1};
    bool ok = dcop_trace_read(path, &trace, error) &&
              dcop_experiment_replay(&trace, &method, &experiment, error);
    *runtime = dcop_experiment_runtime(&experiment);
    dcop_experiment_free(&experiment);
    dcop_trace_free(&trace);
    return ok;
}

TEST(a_dpop_trace_from_any_network_replays_as_the_live_run) {
    const char *const networks[] = {"distance", "ideal", "delay", "estimate"};
    for (int seed = 0; seed < 120; seed++) {
        problem_shape shape = {.variables = 12,
                               .domain = 3,
                               .arity = 3,
                               .density = 0.25,
                               .exact_size = true,
                               .shared_agents = seed % 2};
        dcop_problem *problem = random_problem(shape, seed);
        const char *how = seed % 3 ? "tree=min-fill operation-ns=1e6" : "tree=max-degree";
        const char *path = write_trace(problem, words("%s network=%s", how, networks[seed % 4]),
                                       seed % 5 ? "t.jsonl" : "t.jsonl.gz");
        for (size_t n = 0; n < DCOP_COUNT(networks); n++) {
            test_case("seed %d on %s", seed, networks[n]);
            dcop_error error;
            dcop_time runtime;
            dcop_experiment live = must_solve(problem, words("%s network=%s", how, networks[n]), 1);
            CHECK_OK(replay_file(path, networks[n], &runtime, &error));
            CHECK_EQUAL(runtime, live.solve.runtime);
            dcop_experiment_free(&live);
        }
        dcop_problem_free(problem);
    }
}

/* The distance network, on which node n starts after (7 n mod 5) tenths of a second. */
static dcop_network *open_staggered(const dcop_layout *layout, const dcop_settings *settings,
                                    uint64_t seed, double deadline, dcop_error *error) {
    static dcop_time start_times[16];
    for (size_t node = 0; node < DCOP_COUNT(start_times); node++) {
        start_times[node] = (dcop_time)(7 * node % 5) * 100 * DCOP_MILLISECOND;
    }
    dcop_network *network = dcop_distance_network.open(layout, settings, seed, deadline, error);
    network->start_times = start_times;
    return network;
}

TEST(late_starts_hold_for_live_runs_and_replays_alike) {
    dcop_network_kind staggered = dcop_distance_network;
    staggered.open = open_staggered;
    for (int seed = 0; seed < 60; seed++) {
        test_case("seed %d", seed);
        problem_shape shape = {.variables = 12,
                               .domain = 2,
                               .density = 0.25,
                               .exact_size = true,
                               .shared_agents = seed % 2};
        dcop_problem *problem = random_problem(shape, seed);
        dcop_error error;
        dcop_method method = {.algorithm = &dcop_dpop,
                              .planner = dcop_planner_find("min-fill", &error),
                              .network = &staggered,
                              .seed = 1,
                              .live = true,
                              .keep_timeline = true};
        dcop_experiment live;
        CHECK_OK(dcop_experiment_run(problem, &method, NULL, &live, &error));
        CHECK_EQUAL(live.cost, brute_force(problem));

        /* A node's first steps are its starts, and the very first is on time. */
        int steps_on[16] = {0};
        for (size_t i = 0; i < live.solve.timeline.steps.count; i++) {
            const dcop_step *step = &live.solve.timeline.steps.items[i];
            int node = problem->variables[step->process].agent;
            CHECK(steps_on[node]++ > 0 || step->start == 7 * node % 5 * DCOP_SECOND / 10);
        }

        dcop_trace trace;
        dcop_experiment replayed;
        CHECK_OK(dcop_trace_read(write_trace(problem, "", "t.jsonl"), &trace, &error));
        CHECK_OK(dcop_experiment_replay(&trace, &method, &replayed, &error));
        CHECK_EQUAL(replayed.replay.runtime, live.solve.runtime);

        dcop_critical_path path;
        CHECK_OK(dcop_find_critical_path(&live, &path, &error));
        CHECK_EQUAL(path.total.computing + path.total.queueing + path.total.on_air,
                    live.solve.runtime);

        free(path.legs.items);
        dcop_experiment_free(&replayed);
        dcop_trace_free(&trace);
        dcop_experiment_free(&live);
        dcop_problem_free(problem);
    }
}

TEST(a_dry_run_writes_the_same_trace) {
    for (int seed = 0; seed < 40; seed++) {
        dcop_problem *problem = assorted_problem(seed);
        dcop_error error;
        dcop_text real, dry;
        CHECK_OK(dcop_text_read(write_trace(problem, "", "real"), &real, &error));
        CHECK_OK(dcop_text_read(write_trace(problem, "dry-run=on", "dry"), &dry, &error));
        CHECK_TEXT(dry.data, real.data);
        free(real.data);
        free(dry.data);
        dcop_problem_free(problem);
    }
}

#define HEADER                                                                                     \
    "{\"format\":\"dcopnet-trace\",\"version\":1,\"nodes\":[{\"name\":\"a\",\"x\":0,\"y\":0},{"    \
    "\"name\":\"b\",\"x\":3,\"y\":4}]}\n"
#define SEND "{\"process\":0,\"sends\":[{\"id\":7,\"to\":1,\"bytes\":9}]}\n"
#define END(steps) "{\"end\":true,\"steps\":" #steps "}\n"

TEST(steps_may_come_in_any_order_between_processes) {
    dcop_error error;
    dcop_time runtime;
    const char *path = scratch_file(
        "t", HEADER
        "{\"process\":1,\"needs\":[7],\"compute_ns\":2e6,\"sends\":[{\"id\":1,\"timer_ns\":10}]}\n"
        "{\"process\":1,\"needs\":[1],\"x_note\":\"mine\"}\n\n" SEND END(3));
    CHECK_OK(replay_file(path, "distance", &runtime, &error));
    CHECK_EQUAL(runtime, 7 * DCOP_MILLISECOND + 10);
}

TEST(a_faulty_trace_names_its_line_and_cause) {
    const char *const cases[][2] = {
        {"<instance/>\n", "t:1: not a trace"},
        {"{\"format\":\"dcopnet-trace\",\"version\":3}\n", "t:1: the trace has version 3"},
        {"{\"format\":\"dcopnet-trace\",\"version\":1,\"nodes\":[]}\n", "lists no nodes"},
        {"{\"format\":\"dcopnet-trace\",\"version\":1,\"nodes\":[{\"name\":\"a\",\"x\":1}]}\n",
         "node 'a': either all"},
        {HEADER SEND, "cut off: it has no footer"},
        {HEADER "{\"process\":0,\"sen", "t:2: cut off or faulty"},
        {HEADER SEND END(2), "t:3: the footer counts 2 steps"},
        {HEADER END(0) SEND, "t:3: a record follows the footer"},
        {HEADER SEND SEND END(2), "t:3: message 7 is sent twice"},
        {HEADER "{\"process\":2}\n" END(1), "t:2: process must be a whole number from 0 to 1"},
        {HEADER "{\"process\":0,\"compute_ms\":1}\n" END(1), "unknown key 'compute_ms'"},
        {HEADER "{\"process\":0,\"compute_ns\":-1}\n" END(1), "compute_ns must be"},
        {HEADER "{\"process\":1,\"needs\":[8]}\n" SEND END(2),
         "t:2: the step needs message 8, which no step sends"},
        {HEADER SEND "{\"process\":0,\"needs\":[7]}\n" END(2), "which goes to process 1"},
        {HEADER SEND "{\"process\":1,\"needs\":[7,7]}\n" END(2), "needed twice"},
        {HEADER
         "{\"process\":0,\"needs\":[1],\"sends\":[{\"id\":1,\"to\":0,\"bytes\":1}]}\n" END(1),
         "deadlocked: 'a' still waits"}};
    for (size_t i = 0; i < DCOP_COUNT(cases); i++) {
        dcop_error error;
        dcop_time runtime;
        CHECK(!replay_file(scratch_file("t", cases[i][0]), "ideal", &runtime, &error));
        CHECK_CONTAINS(error.message, cases[i][1]);
    }
}
