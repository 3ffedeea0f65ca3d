/* The fast fidelity, against the full one. */
#include "check.h"
#include "radio.h"

#include "base/vector.h"

ACCELERATED_TEST(flows_that_start_and_end_during_a_long_transfer_keep_their_times) {
    radio_field field;
    line_up(&field, 4, 20);
    transfer full[] = {{.to = 1, .bytes = 500000},
                       {.from = 2, .to = 3, .bytes = 200000, .start_ms = 1000},
                       {.from = 3, .to = 0, .bytes = 100, .start_ms = 4200}};
    transfer fast[] = {full[0], full[1], full[2]};
    radio_trial exact = run_ns3(&field, "fidelity=full", 0, full, 3);
    radio_trial quick = run_ns3(&field, "fidelity=fast", 0, fast, 3);
    CHECK(exact.skipped_ms == 0 && quick.skipped_ms > quick.end_ms / 4);
    CHECK_NEAR(fast[0].end_ms, full[0].end_ms, 0.03 * full[0].end_ms);
    CHECK_NEAR(fast[1].end_ms, full[1].end_ms, 0.15 * full[1].end_ms);
    CHECK(fast[2].end_ms > 4206 && fast[2].end_ms < 4300);
    CHECK_NEAR(quick.frames, exact.frames, 0.03 * exact.frames);
}

ACCELERATED_TEST(a_terabyte_takes_its_airtime_and_little_simulating) {
    radio_field field;
    line_up(&field, 2, 20);
    radio_trial trial = run_ns3(&field, NULL, 0, &(transfer){.to = 1, .bytes = 1000000000000}, 1);
    /* ns-2 moves a megabyte in 6,660 ms. */
    CHECK_NEAR(trial.end_ms / 1e6, 6660, 100);
    CHECK(trial.end_ms - trial.skipped_ms < 10000);
}

ACCELERATED_TEST(a_transfer_beyond_the_clock_is_refused) {
    dcop_error error;
    radio_field field;
    line_up(&field, 2, 20);
    radio_trial trial = {.kind = &dcop_ns3_network, .layout = &field.layout};
    CHECK(!try_radio(&trial, &(transfer){.to = 1, .bytes = INT64_MAX}, 1, &error));
    CHECK_EQUAL(error.fault, DCOP_OUT_OF_TIME);
}

/* n2 has dozed for a second when it gets a packet to send, in the middle of n0's frame of 18 ms. */
static void check_deferral(const char *settings, double n2_x) {
    radio_field field;
    line_up(&field, 16, 0); /* with so many bystanders, the fast medium is used */
    field.points[1].x = 200;
    field.points[2].x = n2_x;
    field.points[3].x = n2_x + 10;
    transfer transfers[] = {{.to = 1, .bytes = 2200, .start_ms = 1000},
                            {.from = 2, .to = 3, .bytes = 1, .start_ms = 1005}};
    run_ns3(&field, settings, 0, transfers, 2);
    CHECK(!transfers[0].lost && transfers[0].end_ms < 1020);
    CHECK(!transfers[1].lost && transfers[1].end_ms > transfers[0].end_ms);
}

ACCELERATED_TEST(a_radio_that_wakes_senses_the_frame_on_the_air) {
    check_deferral("transport=udp rate-mbps=1 segment-bytes=2200 rts-cts=off", -400);
}

ACCELERATED_TEST(a_radio_that_wakes_obeys_the_cts_that_it_missed) {
    check_deferral("transport=udp rate-mbps=1 segment-bytes=2200 sense-range-m=250", 400);
}

ACCELERATED_TEST(a_relayed_transfer_is_skipped_at_its_true_rate) {
    radio_field field;
    line_up(&field, 5, 200);
    radio_trial trial = run_ns3(&field, NULL, 0, &(transfer){.to = 4, .bytes = 1000000}, 1);
    /* Five seeds of full give 23.6 to 23.8 s. */
    CHECK_NEAR(trial.end_ms, 23700, 700);
    CHECK(trial.skipped_ms > trial.end_ms / 3);
}

ACCELERATED_TEST(a_short_measurement_with_losses_is_not_trusted) {
    radio_field field;
    line_up(&field, 2, 10);
    transfer it = {.to = 1, .bytes = 150000};
    CHECK(run_ns3(&field, NULL, 0, &it, 1).skipped_ms > 0);
    radio_trial lossy = run_ns3(&field, "queue-packets=3", 0, &it, 1);
    CHECK(lossy.retransmissions > 0 && lossy.skipped_ms == 0);
}

/* The receiver's queue overflows with TCP's ACKs, which saves airtime. A measurement from before
 * that made this 13% too long. */
ACCELERATED_TEST(many_senders_to_one_receiver_take_as_long_as_in_full) {
    radio_field field;
    line_up(&field, 6, 10);
    transfer transfers[5];
    for (int i = 0; i < 5; i++) {
        transfers[i] = (transfer){.from = i + 1, .bytes = 200000};
    }
    radio_trial full = run_ns3(&field, "fidelity=full", 0, transfers, 5);
    CHECK(full.drops > 100);
    CHECK_NEAR(run_ns3(&field, NULL, 0, transfers, 5).end_ms, full.end_ms, 0.04 * full.end_ms);
}

ACCELERATED_TEST(a_few_hidden_radios_are_simulated_in_full) {
    radio_field field;
    line_up(&field, 3, 200);
    transfer transfers[] = {{.to = 1, .bytes = 20000}, {.from = 2, .to = 1, .bytes = 20000}};
    double full =
        run_ns3(&field, "sense-range-m=250 rts-cts=off fidelity=full", 0, transfers, 2).end_ms;
    CHECK(run_ns3(&field, "sense-range-m=250 rts-cts=off", 0, transfers, 2).end_ms == full);
}

/* When the short transfer ends, the long one's backlog drains faster than it is fed. */
ACCELERATED_TEST(a_skip_never_beats_the_pacing) {
    radio_field field;
    line_up(&field, 4, 10);
    for (uint64_t seed = 1; seed <= 3; seed++) {
        dcop_error error;
        transfer transfers[] = {{.to = 1, .bytes = 1500000}, {.from = 2, .to = 3, .bytes = 400000}};
        radio_trial trial = {.kind = &dcop_ns3_network,
                             .layout = &field.layout,
                             .settings = "profile=802.11b pacing-mbps=3",
                             .seed = seed};
        CHECK_OK(try_radio(&trial, transfers, 2, &error));
        CHECK_THAT(trial.end_ms > 4000 && trial.skipped_ms > 0, "%g", trial.end_ms);
    }
}

ACCELERATED_TEST(nothing_is_skipped_while_background_traffic_piles_up) {
    radio_field field;
    line_up(&field, 2, 10);
    transfer it = {.to = 1, .bytes = 1000000};
    CHECK(run_ns3(&field, "profile=802.11b background-mbps=5", 0, &it, 1).skipped_ms == 0);
}
