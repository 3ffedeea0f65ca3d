#include "check.h"
#include "problems.h"

#include "base/random.h"
#include "network/event_queue.h"
#include "network/registry.h"

#include <gsl/gsl_randist.h>
#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>

enum { COUNT = 20000 };

TEST(the_event_queue_is_a_stable_sort) {
    static dcop_event_queue queue;
    dcop_error error;
    dcop_random random = {1};
    dcop_queued_event last = {0};
    int pushed = 0;
    for (int popped = 0; popped < COUNT; popped++) {
        while (pushed < COUNT && (pushed == popped || dcop_random_below(&random, 5) < 3)) {
            uint64_t delay =
                dcop_random_bits(&random) >> (20 + dcop_random_below(&random, 44)) >> 2;
            CHECK_OK(dcop_event_queue_push(&queue, queue.now + (dcop_time)delay, DCOP_WOKEN,
                                           ++pushed, &error));
        }
        dcop_time announced = dcop_event_queue_next(&queue);
        dcop_queued_event next;
        CHECK_OK(dcop_event_queue_pop(&queue, &next, &error));
        CHECK_EQUAL(next.time, announced);
        CHECK(next.time > last.time || (next.time == last.time && next.token > last.token));
        last = next;
    }
    CHECK_EQUAL(dcop_event_queue_next(&queue), -1);
    dcop_event_queue_free(&queue);
}

typedef struct {
    double ms[COUNT];
    int arrived, lost, overtaken;
    uint64_t highest;
} arrivals;

static bool listen(void *context, dcop_event event, uint64_t token, dcop_time now) {
    arrivals *seen = context;
    if (event == DCOP_LOST) {
        seen->lost++;
        return true;
    }
    seen->ms[seen->arrived++] = (double)now / DCOP_MILLISECOND;
    seen->overtaken += token < seen->highest;
    seen->highest = DCOP_MAX(seen->highest, token);
    return true;
}

/* All leave node 0 at once; for one node, or each for its own, 40 m away. */
static const arrivals *send_burst(const char *name, const char *how, bool one_receiver) {
    static arrivals seen;
    static dcop_point positions[COUNT + 1] = {{40, 0, 0}};
    dcop_layout layout = {COUNT + 1, COUNT + 1, .positions = positions, .ms_per_metre = 1};
    dcop_error error;
    dcop_settings given = {0}, resolved = {0};
    parse_words(&given, how);
    const dcop_network_kind *kind = dcop_network_find(name, &error);
    CHECK_OK(dcop_settings_resolve(kind->options, &given, &resolved, &error));
    dcop_network *network = kind->open(&layout, &resolved, 1, 0, &error);
    CHECK_OK(network);
    network->given.operation_ns = 2e6;
    seen = (arrivals){0};
    network->given.listener = listen;
    network->given.context = &seen;
    for (int i = 1; i <= COUNT; i++) {
        CHECK_OK(network->send(network, 0, one_receiver ? 1 : i, 100, i, &error));
    }
    CHECK_OK(network->run(network, &error));
    network->close(network);
    dcop_settings_free(&given);
    dcop_settings_free(&resolved);
    return &seen;
}

TEST(delays_have_their_distributions_moments) {
    const struct {
        const char *network, *how;
        double mean, deviation;
    } cases[] = {{"ideal", "", 0, 0},
                 {"distance", "", 40, 0},
                 {"distance", "link-time=uniform link-spread=0.5", 40, 11.547},
                 {"distance", "link-time=gaussian link-spread=0.1", 40, 4},
                 {"delay", "delay=constant delay-mean=7", 7, 0},
                 {"delay", "delay=uniform delay-mean=30", 30, 17.321},
                 {"delay", "delay=gaussian delay-mean=40", 40, 10},
                 {"delay", "delay=poisson delay-mean=4", 4, 2},
                 {"delay", "delay=poisson delay-mean=900", 900, 30},
                 {"delay", "delay=poisson delay-mean=100 delay-unit=nclo", 200, 20}};
    for (size_t i = 0; i < DCOP_COUNT(cases); i++) {
        test_case("%s %s", cases[i].network, cases[i].how);
        const arrivals *seen = send_burst(cases[i].network, cases[i].how, false);
        CHECK_EQUAL(seen->arrived, COUNT);
        CHECK_NEAR(gsl_stats_mean(seen->ms, 1, COUNT), cases[i].mean, 0.03 * cases[i].deviation);
        CHECK_NEAR(gsl_stats_sd(seen->ms, 1, COUNT), cases[i].deviation, 0.03 * cases[i].deviation);
    }
}

TEST(poisson_delays_have_the_right_shape) {
    const arrivals *seen = send_burst("delay", "delay=poisson delay-mean=12", false);
    double shares[64] = {0};
    for (int i = 0; i < COUNT; i++) {
        shares[(int)seen->ms[i]] += 1.0 / COUNT;
    }
    for (unsigned k = 0; k < 64; k++) {
        CHECK_NEAR(shares[k], gsl_ran_poisson_pdf(k, 12), 0.008);
    }
}

TEST(messages_overtake_or_vanish_only_when_asked_to) {
    CHECK_EQUAL(send_burst("delay", "", true)->overtaken, 0);
    CHECK_EQUAL(send_burst("distance", "link-time=uniform", true)->overtaken, 0);
    CHECK(send_burst("delay", "overtaking=on", true)->overtaken > COUNT / 2);
    CHECK_NEAR(send_burst("delay", "loss=0.25", true)->lost, 0.25 * COUNT, 200);
}
