#include "check.h"
#include "radio.h"

#include "base/random.h"
#include "base/vector.h"

static const dcop_network_kind *const estimate = &dcop_estimate_network;

static radio_trial run(const radio_field *field, const char *settings, transfer *transfers,
                       int count) {
    dcop_error error;
    radio_trial trial = {.kind = estimate, .layout = &field->layout, .settings = settings};
    CHECK_OK(try_radio(&trial, transfers, count, &error));
    return trial;
}

TEST(single_transfers_agree_with_ns3) {
    const struct {
        const char *settings;
        int hops, bytes;
        double slack;
    } cases[] = {{"", 1, 500, 0.09},
                 {"", 1, 50000, 0.04},
                 {"", 2, 50000, 0.04},
                 {"rts-cts=off", 1, 300000, 0.04},
                 {"connections=beforehand rate-mbps=2", 1, 20000, 0.05},
                 {"pacing-mbps=0.1", 2, 20000, 0.01},
                 {"profile=802.11b range-m=200", 1, 500000, 0.05},
                 {"profile=802.11g range-m=200", 1, 500000, 0.05}};
    for (size_t i = 0; i < DCOP_COUNT(cases); i++) {
        test_case("%d bytes, %d hops, %s", cases[i].bytes, cases[i].hops, cases[i].settings);
        double actual =
            line_transfer_ms(&dcop_ns3_network, cases[i].settings, cases[i].hops, cases[i].bytes);
        CHECK_NEAR(line_transfer_ms(estimate, cases[i].settings, cases[i].hops, cases[i].bytes),
                   actual, cases[i].slack * actual);
    }
}

TEST(flows_share_the_channel_only_within_sensing_range) {
    radio_field field;
    line_up(&field, 4, 0);
    transfer transfers[] = {{.to = 1, .bytes = 1000000}, {.from = 2, .to = 3, .bytes = 3000000}};
    double alone = run(&field, NULL, transfers, 1).end_ms;

    field.points[2].x = field.points[3].x = 549;
    CHECK_TEXT(run(&field, NULL, transfers, 2).warning, "");
    CHECK_NEAR(transfers[0].end_ms / alone, 2, 0.01);
    CHECK_NEAR(transfers[1].end_ms / alone, 4, 0.01);

    field.points[2].x = field.points[3].x = 551;
    CHECK_CONTAINS(run(&field, NULL, transfers, 2).warning, "too far apart");
    CHECK_NEAR(transfers[0].end_ms / alone, 1, 1e-6);
    CHECK_NEAR(transfers[1].end_ms / alone, 3, 0.01);
}

TEST(a_connection_is_opened_once) {
    radio_field field;
    line_up(&field, 2, 10);
    transfer transfers[] = {{.to = 1, .bytes = 100}, {.to = 1, .bytes = 100, .start_ms = 100}};
    run(&field, NULL, transfers, 2);
    CHECK_NEAR(transfers[1].end_ms - 100,
               line_transfer_ms(estimate, "connections=beforehand", 1, 100), 1e-5);
    CHECK(transfers[0].end_ms > 3 * (transfers[1].end_ms - 100));
}

TEST(random_messages_all_arrive_in_order) {
    enum { NODES = 6, COUNT = 300 };
    radio_field field;
    line_up(&field, NODES, 180);
    dcop_random random = {7};
    transfer transfers[COUNT];
    for (int i = 0; i < COUNT; i++) {
        int from = dcop_random_below(&random, NODES);
        int to = (from + 1 + dcop_random_below(&random, NODES - 1)) % NODES;
        transfers[i] = (transfer){from, to, dcop_random_below(&random, 9000), i * 40.0, 0, false};
    }
    run(&field, NULL, transfers, COUNT);
    double last[NODES][NODES] = {{0}};
    for (const transfer *it = transfers; it < transfers + COUNT; it++) {
        CHECK(it->end_ms > it->start_ms && it->end_ms > last[it->from][it->to]);
        last[it->from][it->to] = it->end_ms;
    }
}

TEST(it_refuses_what_it_cannot_model) {
    dcop_error error;
    radio_field field;
    line_up(&field, 2, 10);
    radio_trial trial = {.kind = estimate, .layout = &field.layout};
    CHECK(!try_radio(&trial, &(transfer){.to = 1, .bytes = INT64_MAX}, 1, &error));
    CHECK_EQUAL(error.fault, DCOP_OUT_OF_TIME);
    const char *const cases[][2] = {{"transport=udp", "not a setting here"},
                                    {"sense-range-m=100", "at least range-m"},
                                    {"pacing-mbps=1e-9", "0, or at least"}};
    for (size_t i = 0; i < DCOP_COUNT(cases); i++) {
        trial.settings = cases[i][0];
        CHECK(!try_radio(&trial, &(transfer){.to = 1}, 1, &error));
        CHECK_CONTAINS(error.message, cases[i][1]);
    }
}

TEST(it_warns_of_what_its_model_lacks) {
    radio_field field;
    line_up(&field, 9, 10);
    transfer inward[8], back_and_forth[20];
    for (int i = 0; i < 8; i++) {
        inward[i] = (transfer){.from = i + 1, .bytes = 250000};
    }
    CHECK_TEXT(run(&field, NULL, inward, 2).warning, "");
    CHECK_CONTAINS(run(&field, NULL, inward, 8).warning, "overflow one radio's queue");
    CHECK_TEXT(run(&field, "profile=802.11g", inward, 8).warning, "");

    CHECK_CONTAINS(run(&field, "profile=802.11n", inward, 1).warning, "aggregated");
    CHECK_CONTAINS(run(&field, "pacing-mbps=1", inward, 1).warning, "pacing-mbps");
    CHECK_TEXT(run(&field, "pacing-mbps=0.1", inward, 1).warning, "");

    for (int i = 0; i < 20; i++) {
        back_and_forth[i] = (transfer){.from = i % 2, .to = 1 - i % 2, .bytes = 100};
    }
    CHECK_CONTAINS(run(&field, NULL, back_and_forth, 20).warning, "short messages");
}
