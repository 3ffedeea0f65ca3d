/* The reliable transport, over a network that delays, reorders and loses datagrams. */
#include "check.h"
#include "radio.h"

#include "base/settings.h"
#include "network/registry.h"
#include "network/reliable.h"

#include <math.h>
#include <string.h>

enum { NODES = 4, MESSAGES = 600, DATAGRAM_BYTES = 100 };

typedef struct {
    radio_field field;
    dcop_settings settings;
    dcop_network *lossy, *reliable;
    dcop_error failure;
    uint64_t latest[NODES]; /* the last token from each node to the next, plus one */
    int arrived;
} rig;

/* Message i goes from node i % NODES to the next one. */
static bool hear(void *context, dcop_event event, uint64_t token, dcop_time now) {
    (void)now;
    rig *self = context;
    uint64_t *latest = &self->latest[token % NODES];
    CHECK_EQUAL(event, DCOP_ARRIVED);
    CHECK_EQUAL(token, *latest ? *latest - 1 + NODES : token % NODES);
    *latest = token + 1;
    self->arrived++;
    return true;
}

/* Gives the number of datagrams that the messages were cut into. */
static int run(rig *self, const char *loss, uint64_t seed) {
    *self = (rig){0};
    line_up(&self->field, NODES, 10);
    dcop_error error;
    const dcop_network_kind *delay = dcop_network_find("delay", &error);
    dcop_settings given = {0};
    CHECK_OK(dcop_settings_set(&given, "loss", loss, &error) &&
             dcop_settings_set(&given, "overtaking", "on", &error) &&
             dcop_settings_set(&given, "delay-mean", "20", &error) &&
             dcop_settings_resolve(delay->options, &given, &self->settings, &error));
    dcop_settings_free(&given);
    CHECK_OK(self->lossy = delay->open(&self->field.layout, &self->settings, seed, 0, &error));
    self->lossy->traits.datagram_bytes = DATAGRAM_BYTES;
    self->reliable = dcop_reliable_open(self->lossy, &self->field.layout, seed, &self->failure);
    self->reliable->given.listener = hear;
    self->reliable->given.context = self;

    int datagrams = 0;
    for (int i = 0; i < MESSAGES; i++) {
        int bytes = i * 48 % 500; /* with 0, and multiples of a datagram's 96 */
        datagrams += bytes ? (bytes + 95) / 96 : 1;
        CHECK_OK(
            self->reliable->send(self->reliable, i % NODES, (i + 1) % NODES, bytes, i, &error));
    }
    CHECK_OK(self->lossy->run(self->lossy, &error));
    CHECK(dcop_reliable_conclude(self->reliable));
    return datagrams;
}

static double metric(const rig *self, const char *name) {
    for (int i = 0; i < self->reliable->report.metric_count; i++) {
        if (strcmp(self->reliable->report.metrics[i].name, name) == 0) {
            return self->reliable->report.metrics[i].value;
        }
    }
    return NAN;
}

static void take_down(rig *self) {
    self->reliable->close(self->reliable);
    self->lossy->close(self->lossy);
    dcop_settings_free(&self->settings);
}

TEST(without_losses_each_datagram_is_sent_and_acknowledged_once) {
    rig self;
    int datagrams = run(&self, "0", 1);
    CHECK_EQUAL(self.arrived, MESSAGES);
    CHECK(metric(&self, "repeats") == 0 && metric(&self, "acknowledgements") == datagrams);
    take_down(&self);
}

/* A try succeeds if neither the datagram nor its acknowledgement is lost. */
TEST(with_losses_all_arrive_in_order_after_the_expected_tries) {
    for (uint64_t seed = 1; seed <= 3; seed++) {
        rig self;
        double datagrams = run(&self, "0.3", seed), success = 0.7 * 0.7;
        CHECK_EQUAL(self.arrived, MESSAGES);
        CHECK_NEAR(metric(&self, "repeats") / datagrams + 1, 1 / success,
                   4 * sqrt((1 - success) / datagrams) / success);
        take_down(&self);
    }
}

TEST(a_node_that_never_answers_is_named) {
    rig self;
    run(&self, "0.9999", 1);
    CHECK_EQUAL(self.failure.fault, DCOP_UNDELIVERED);
    CHECK_CONTAINS(self.failure.message, "a message from 'n");
    take_down(&self);
}
