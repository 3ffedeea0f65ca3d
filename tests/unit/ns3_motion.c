/* Routing protocols, and nodes that move. */
#include "check.h"
#include "radio.h"

#include "base/vector.h"
#include "model/moves.h"

#include <math.h>

static bool try_moves(radio_trial *trial, const radio_field *field, const dcop_move *moves,
                      size_t move_count, transfer *transfers, int count, dcop_error *error) {
    dcop_moves list = {.items = moves, .count = move_count};
    trial->kind = &dcop_ns3_network;
    trial->layout = &field->layout;
    trial->moves = &list;
    bool ok = try_radio(trial, transfers, count, error);
    trial->moves = NULL;
    return ok;
}

TEST(aodv_pays_for_a_route_once_and_olsr_before_the_start) {
    radio_field field;
    line_up(&field, 5, 200);
    transfer fixed[] = {{.to = 4, .bytes = 100}, {.to = 4, .bytes = 100, .start_ms = 2000}};
    transfer found[] = {fixed[0], fixed[1]}, known[] = {fixed[0], fixed[1]};
    radio_trial free_routes = run_ns3(&field, "transport=udp", 1, fixed, 2);
    radio_trial aodv = run_ns3(&field, "transport=udp routing=aodv", 1, found, 2);
    radio_trial olsr = run_ns3(&field, "transport=udp routing=olsr", 1, known, 2);
    CHECK(!found[0].lost && !found[1].lost && !known[0].lost && !known[1].lost);

    /* The search waits 240 ms for the ring of one hop (RFC 3561). That of three reaches n3, which
     * knows n4 from its hellos. */
    CHECK_THAT(found[0].end_ms > 240 && found[0].end_ms < 320, "%g", found[0].end_ms);
    CHECK_NEAR(found[1].end_ms, fixed[1].end_ms, 4);
    CHECK_NEAR(known[0].end_ms, fixed[0].end_ms, 4);
    /* The rings send 1 + 3 requests of 52 bytes, and the reply of 48 takes three hops. */
    double hellos = trial_metric(&aodv, "routing_bytes_before_start");
    CHECK(hellos == 5 * 4 * 48); /* one a second, from the first on */
    CHECK(trial_metric(&aodv, "routing_bytes") >= hellos + 4 * 52 + 3 * 48);
    CHECK_NEAR(aodv.stalled_ms, found[0].end_ms - fixed[0].end_ms, 10);
    CHECK_CONTAINS(aodv.warning, "timers of routing");
    CHECK(trial_metric(&olsr, "routing_bytes") > trial_metric(&olsr, "routing_bytes_before_start"));
    CHECK(trial_metric(&olsr, "routing_bytes_before_start") > 5 * 10 * 48); /* its hellos */
    CHECK(trial_metric(&free_routes, "routing_bytes") == 0);
}

TEST(aodv_knows_the_neighbours_at_the_start) {
    radio_field field;
    line_up(&field, 4, 10);
    for (uint64_t seed = 1; seed <= 5; seed++) {
        transfer all[12];
        for (int i = 0; i < 12; i++) {
            all[i] = (transfer){.from = i / 3, .to = (i / 3 + 1 + i % 3) % 4, .bytes = 100};
        }
        radio_trial trial = run_ns3(&field, "profile=802.11g routing=aodv", seed, all, 12);
        CHECK_THAT(trial.end_ms < 20 && trial.stalled_ms == 0, "%g", trial.end_ms);
    }
}

/* Rings of 1, 3, 5 and 7 hops wait 1.9 s in all, and two tries of the whole network 2.8 and 5.6. */
TEST(aodv_keeps_64_packets_until_its_search_has_failed) {
    enum { KEPT = 64 };
    const dcop_move gone = {1, 0, {9000, 0, NAN}, INFINITY};
    radio_field field;
    line_up(&field, 3, 200);
    transfer transfers[KEPT + 1];
    for (int i = 0; i <= KEPT; i++) {
        transfers[i] = (transfer){.to = 2, .start_ms = 5000 + i};
    }
    dcop_error error;
    radio_trial trial = {.settings = "mobility=file routing=aodv transport=udp"};
    CHECK_OK(try_moves(&trial, &field, &gone, 1, transfers, KEPT + 1, &error));
    CHECK(transfers[0].lost && transfers[0].end_ms == 5000 + KEPT);
    for (int i = 1; i <= KEPT; i++) {
        CHECK(transfers[i].lost);
        CHECK_NEAR(transfers[i].end_ms, 5000 + 10320, 1);
    }
}

/* n1 passes 250 m after 5 s, stops at 300 m, and jumps back after 20 s. */
TEST(a_link_breaks_when_a_node_passes_the_range) {
    const dcop_move moves[] = {{1, 0, {300, 0, NAN}, 10},
                               {1, 20 * DCOP_SECOND, {100, NAN, NAN}, INFINITY}};
    radio_field field;
    line_up(&field, 2, 200);
    transfer transfers[] = {{.to = 1, .start_ms = 4950},
                            {.to = 1, .start_ms = 5050},
                            {.to = 1, .start_ms = 19000},
                            {.to = 1, .start_ms = 20010}};
    dcop_error error;
    radio_trial trial = {.settings = "mobility=file transport=udp"};
    CHECK_OK(try_moves(&trial, &field, moves, 2, transfers, 4, &error));
    CHECK(!transfers[0].lost && transfers[1].lost && transfers[2].lost && !transfers[3].lost);
    CHECK(transfers[1].end_ms < 5200); /* its RTS is not repeated for ever */
}

TEST(a_partition_delays_a_message_or_is_named) {
    const char *const settings[] = {"mobility=file routing=aodv", "mobility=file routing=olsr",
                                    "mobility=file"};
    const dcop_move moves[] = {{2, 0, {9000, 0, NAN}, INFINITY},
                               {2, 20 * DCOP_SECOND, {400, 0, NAN}, INFINITY}};
    radio_field field;
    line_up(&field, 3, 200);
    for (size_t i = 0; i < DCOP_COUNT(settings); i++) {
        test_case("%s", settings[i]);
        transfer it = {.to = 2, .bytes = 100, .start_ms = 15000};
        dcop_error error;
        radio_trial trial = {.settings = settings[i]};
        CHECK_OK(try_moves(&trial, &field, moves, 2, &it, 1, &error));
        CHECK_THAT(it.end_ms > 20000 && it.end_ms < 45000, "%g", it.end_ms);
        CHECK(!try_moves(&trial, &field, moves, 1, &it, 1, &error));
        CHECK_EQUAL(error.fault, DCOP_UNDELIVERED);
        CHECK_CONTAINS(error.message, "from 'n0' to 'n2'");
        CHECK_CONTAINS(error.message, "cut 'n2' off");
    }
}

/* The relay n1 leaves in the middle of the transfer, and n3 comes to take its place. */
TEST(aodv_finds_another_relay) {
    const dcop_move moves[] = {{1, 500 * DCOP_MILLISECOND, {200, 9000, NAN}, INFINITY},
                               {3, 0, {200, 0, NAN}, 1000}};
    radio_field field;
    line_up(&field, 4, 200);
    field.points[3].y = 600;
    transfer it = {.to = 2, .bytes = 100000};
    dcop_error error;
    radio_trial trial = {.settings = "mobility=file routing=aodv"};
    CHECK_OK(try_moves(&trial, &field, moves, 2, &it, 1, &error));
    CHECK_THAT(it.end_ms > 1300 && it.end_ms < 10000, "%g", it.end_ms);
    CHECK_CONTAINS(trial.warning, "cut 'n1' off");
}

/* On a line, a random waypoint is at x with the density 6x(1 - x), so two of them are within a
 * quarter of its length with the chance 0.549. */
TEST(walkers_meet_as_often_as_their_stationary_density_says) {
    enum { COUNT = 1000 };
    static transfer transfers[COUNT];
    radio_field field;
    line_up(&field, 2, 1000);
    for (int i = 0; i < COUNT; i++) {
        transfers[i] = (transfer){.to = 1, .start_ms = 1000 * (i + 1)};
    }
    /* Static routes need a chain at the start, so relays stand between the two. */
    field.layout.node_count = 6;
    for (int relay = 2; relay < 6; relay++) {
        field.points[relay] = (dcop_point){200 * (relay - 1), 0, 0};
        field.names[relay] = "relay";
    }
    dcop_error error;
    radio_trial trial = {.kind = &dcop_ns3_network,
                         .layout = &field.layout,
                         .settings = "mobility=waypoint speed-mps=700 transport=broadcast",
                         .broadcasts = true};
    CHECK_OK(try_radio(&trial, transfers, COUNT, &error));
    /* A broadcast that reaches its receiver takes 1.2 ms at most, and a relayed message longer. */
    double met = 0;
    for (int i = 0; i < COUNT; i++) {
        met += !transfers[i].lost && transfers[i].end_ms - transfers[i].start_ms < 1.2;
    }
    CHECK_NEAR(met / COUNT, 0.549, 0.06);
}
