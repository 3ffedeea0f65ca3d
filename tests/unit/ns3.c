/* TCP over ns-3, against the protocol's timing worked out by hand. */
#include "check.h"
#include "radio.h"

#include "base/vector.h"
#include "network/ns3.h"

static const dcop_network_kind *const ns3 = &dcop_ns3_network;

/* DIFS, back-off shared by two radios, preamble, headers and payload, SIFS, ACK; RTS and CTS. */
static double frame_ms(double payload, double mbps, bool rts) {
    return (50 + 155 + 192 + (payload + 76) * 8 / mbps + 10 + 304 + (rts ? 676 : 0)) / 1e3;
}

/* A handshake, the segments, and an acknowledgement for all but the last. */
static double closed_form_ms(double bytes, int hops, double segment, double mbps, bool rts) {
    double segments = bytes / segment;
    return hops *
           (segments * frame_ms(segment, mbps, rts) + (segments + 2) * frame_ms(0, mbps, rts));
}

TEST(transfers_over_one_and_two_hops_match_the_closed_form) {
    for (int hops = 1; hops <= 2; hops++) {
        for (int rts = 0; rts <= 1; rts++) {
            test_case("%d hops, RTS %d", hops, rts);
            const char *full = rts ? "fidelity=full" : "fidelity=full rts-cts=off";
            double small = closed_form_ms(500, hops, 500, 11, rts);
            double medium = closed_form_ms(5e4, hops, 500, 11, rts);
            double large = closed_form_ms(1e6, hops, 500, 11, rts);
            CHECK_NEAR(line_transfer_ms(ns3, full, hops, 500), small, 0.12 * small);
            CHECK_NEAR(line_transfer_ms(ns3, full, hops, 50000), medium, 0.05 * medium);
            CHECK_NEAR(line_transfer_ms(ns3, rts ? "" : "rts-cts=off", hops, 1000000), large,
                       0.06 * large);
        }
    }
}

TEST(rate_and_segment_size_follow_the_closed_form) {
    double wanted = closed_form_ms(2e5, 1, 1000, 2, true);
    CHECK_NEAR(line_transfer_ms(ns3, "rate-mbps=2 segment-bytes=1000", 1, 200000), wanted,
               0.03 * wanted);
}

TEST(a_connection_opened_beforehand_costs_nothing) {
    /* One frame on an idle channel: DIFS, RTS, SIFS, CTS, SIFS, data. */
    double wanted = (50 + 676 + 192 + 576 * 8 / 11.0) / 1e3;
    CHECK_NEAR(line_transfer_ms(ns3, "connections=beforehand", 1, 500), wanted, 0.005);
}

TEST(pacing_sends_a_segment_every_40_ms) {
    CHECK_NEAR(line_transfer_ms(ns3, "pacing-mbps=0.1 fidelity=full", 1, 10000), 19 * 40 + 4, 1);
    CHECK_NEAR(line_transfer_ms(ns3, "pacing-mbps=0.1", 1, 1000000), 79960, 400);
}

TEST(a_seed_repeats_exactly_and_another_differs) {
    radio_field field;
    line_up(&field, 4, 150);
    double ends[3];
    for (int i = 0; i < 3; i++) {
        dcop_error error;
        transfer transfers[] = {{.to = 3, .bytes = 30000}, {.from = 2, .to = 1, .bytes = 9000}};
        radio_trial trial = {.kind = ns3, .layout = &field.layout, .seed = i / 2};
        CHECK_OK(try_radio(&trial, transfers, 2, &error));
        ends[i] = trial.end_ms;
    }
    CHECK(ends[0] == ends[1] && ends[1] != ends[2]);
}

TEST(messages_of_any_size_keep_their_order) {
    const int64_t sizes[] = {131073, 0, 1, 499, 501, 10000, 0};
    transfer transfers[DCOP_COUNT(sizes)];
    for (size_t i = 0; i < DCOP_COUNT(sizes); i++) {
        transfers[i] = (transfer){.to = 1, .bytes = sizes[i]};
    }
    dcop_error error;
    radio_field field;
    line_up(&field, 2, 0); /* in one place */
    radio_trial trial = {.kind = ns3, .layout = &field.layout, .settings = "fidelity=full"};
    CHECK_OK(try_radio(&trial, transfers, DCOP_COUNT(sizes), &error));
    for (size_t i = 1; i < DCOP_COUNT(sizes); i++) {
        CHECK(transfers[i].end_ms >= transfers[i - 1].end_ms);
    }
    /* 289 segments and their acknowledgements are 8 frames each. */
    CHECK_NEAR(trial.frames, 289 * 8, 100);
    CHECK(trial.retransmissions == 0 && trial.drops == 0);
}

TEST(everyone_connects_to_everyone_at_once) {
    enum { NODES = 8 };
    transfer transfers[NODES * NODES];
    int count = 0;
    for (int i = 0; i < NODES * NODES; i++) {
        if (i / NODES != i % NODES) {
            transfers[count++] = (transfer){.from = i / NODES, .to = i % NODES, .bytes = 30};
        }
    }
    dcop_error error;
    radio_field field;
    line_up(&field, NODES, 10);
    radio_trial trial = {.kind = ns3, .layout = &field.layout};
    CHECK_OK(try_radio(&trial, transfers, count, &error));
    CHECK_NEAR(trial.end_ms, count * 5 * frame_ms(0, 11, true), 60);

    trial.settings = "queue-packets=3";
    CHECK_OK(try_radio(&trial, transfers, count, &error));
    CHECK(trial.drops > 0 && trial.retransmissions > 0 && trial.end_ms > 3000);
}

TEST(a_route_may_be_longer_than_the_usual_time_to_live) {
    dcop_error error;
    radio_field field;
    line_up(&field, 71, 200);
    radio_trial trial = {.kind = ns3, .layout = &field.layout};
    CHECK_OK(try_radio(&trial, &(transfer){.to = 70, .bytes = 100}, 1, &error));
    CHECK_NEAR(trial.end_ms, 70 * 3 * frame_ms(0, 11, true), 35);
}

/* Two pairs, each in one place. They share the channel only if they can sense each other. */
static double two_pairs_ms(double apart_m) {
    dcop_error error;
    radio_field field;
    line_up(&field, 4, 0);
    field.points[2].x = field.points[3].x = apart_m;
    transfer transfers[] = {{.to = 1, .bytes = 50000}, {.from = 2, .to = 3, .bytes = 50000}};
    radio_trial trial = {.kind = ns3, .layout = &field.layout};
    CHECK_OK(try_radio(&trial, transfers, 2, &error));
    return trial.end_ms;
}

TEST(carrier_sense_reaches_550_m) {
    double alone = closed_form_ms(5e4, 1, 500, 11, true);
    CHECK_NEAR(two_pairs_ms(551), alone, 0.06 * alone);
    CHECK_THAT(two_pairs_ms(549) > 1.5 * alone, "%g", two_pairs_ms(549));
}

TEST(frames_reach_exactly_as_far_as_the_range) {
    const char *const settings[] = {"", "range-m=30", "range-m=1000", "profile=802.11g",
                                    "profile=802.11n"};
    const double ranges[] = {250, 30, 1000, 150, 150};
    for (size_t i = 0; i < DCOP_COUNT(ranges); i++) {
        test_case("%s", settings[i]);
        dcop_error error;
        radio_field field;
        radio_trial trial = {.kind = ns3, .layout = &field.layout, .settings = settings[i]};
        line_up(&field, 2, ranges[i]);
        CHECK_OK(try_radio(&trial, &(transfer){.to = 1, .bytes = 5000}, 1, &error));
        CHECK(trial.end_ms < 50);
        line_up(&field, 2, ranges[i] + 1);
        CHECK(!try_radio(&trial, &(transfer){.to = 1, .bytes = 5000}, 1, &error));
        CHECK_CONTAINS(error.message, "'n0' is out of everyone's range");
        CHECK_EQUAL(error.fault, DCOP_UNDELIVERED);
    }
}

TEST(faults_cross_from_the_child_with_their_names) {
    dcop_error error;
    radio_field field;
    line_up(&field, 4, 100);
    field.points[2].x = field.points[3].x = 900;
    transfer across = {.from = 1, .to = 3, .bytes = 10, .start_ms = 5};
    radio_trial trial = {.kind = ns3, .layout = &field.layout};
    CHECK(!try_radio(&trial, &across, 1, &error));
    CHECK_CONTAINS(error.message, "no route leads from 'n1' to 'n3'");
    CHECK_EQUAL(error.fault, DCOP_UNDELIVERED);

    trial.settings = "rate-mbps=54";
    CHECK(!try_radio(&trial, &across, 1, &error));
    CHECK_CONTAINS(error.message, "one of 1|2|5.5|11 on 802.11b");

    trial.settings = NULL;
    field.layout.positions = NULL;
    CHECK(!try_radio(&trial, &across, 1, &error));
    CHECK_EQUAL(error.fault, DCOP_BAD_INPUT);
}

TEST(the_child_tells_its_version) {
    dcop_error error;
    dcop_label version;
    CHECK_OK(dcop_ns3_version(&version, &error));
    CHECK_CONTAINS(version.text, "3.");
}
