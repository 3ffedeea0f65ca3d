/* Heights on the radios, against closed forms and against the same layout lying flat. */
#include "check.h"
#include "radio.h"

#include "base/random.h"
#include "base/vector.h"
#include "model/moves.h"

#include <math.h>
#include <string.h>

static const struct {
    const dcop_network_kind *kind;
    const char *settings;
} radios[] = {{&dcop_estimate_network, ""},
              {&dcop_ns3_network, ""},
              {&dcop_ns3_network, "fidelity=stock"},
              {&dcop_ns3_network, "profile=802.11g range-m=250 fading=shadowing shadowing-db=1"},
              {&dcop_ns3_network, "profile=802.15.4 range-m=250"}};

TEST(a_drone_900_m_up_is_out_of_range) {
    radio_field field;
    line_up(&field, 3, 10);
    field.points[2].z = 900;
    for (size_t i = 0; i < DCOP_COUNT(radios); i++) {
        test_case("%s %s", radios[i].kind->name, radios[i].settings);
        radio_trial trial = {radios[i].kind, &field.layout, .settings = radios[i].settings};
        dcop_error error;
        CHECK(!try_radio(&trial, &(transfer){.to = 2, .bytes = 100}, 1, &error));
        CHECK_CONTAINS(error.message, "'n2' is out of everyone's range");
        CHECK_CONTAINS(error.message, "900.056 m");
    }
}

enum { CHAIN = 6 };

/* Every node of a crooked chain sends to its far end, so that frames collide and are relayed. */
static void send_along(const radio_field *field, const dcop_network_kind *kind,
                       const char *settings, transfer transfers[CHAIN]) {
    for (int node = 0; node < CHAIN; node++) {
        transfers[node] = (transfer){node, node < CHAIN / 2 ? CHAIN - 1 : 0, .bytes = 600};
    }
    run_radio(kind, field, settings, 7, transfers, CHAIN);
}

/* The upright chain reaches below 0, where ns-3's own two-ray model would have buried antennas. */
TEST(a_layout_takes_the_same_time_flat_raised_or_upright) {
    radio_field flat, raised, upright;
    line_up(&flat, CHAIN, 0);
    line_up(&raised, CHAIN, 0);
    line_up(&upright, CHAIN, 0);
    dcop_random random = {5};
    for (int node = 0; node < CHAIN; node++) {
        double across = 60 * dcop_random_unit(&random), along = 170 * node - 171.5;
        flat.points[node] = (dcop_point){across, along, 0};
        raised.points[node] = (dcop_point){across, along, 30};
        upright.points[node] = (dcop_point){across, 0, along};
    }
    for (size_t i = 0; i < DCOP_COUNT(radios); i++) {
        test_case("%s %s", radios[i].kind->name, radios[i].settings);
        transfer wanted[CHAIN], high[CHAIN], tall[CHAIN];
        send_along(&flat, radios[i].kind, radios[i].settings, wanted);
        send_along(&raised, radios[i].kind, radios[i].settings, high);
        send_along(&upright, radios[i].kind, radios[i].settings, tall);
        for (int node = 0; node < CHAIN; node++) {
            CHECK(high[node].end_ms == wanted[node].end_ms);
            CHECK(tall[node].end_ms == wanted[node].end_ms);
        }
    }
}

/* Sends from n0 to n1 at each of the times, and spells out which messages arrive. */
static void check_arrivals(const radio_field *field, const dcop_moves *moves, const char *settings,
                           const double *times_ms, const char *wanted) {
    transfer transfers[8];
    int count = (int)strlen(wanted);
    for (int i = 0; i < count; i++) {
        transfers[i] = (transfer){.to = 1, .start_ms = times_ms[i]};
    }
    dcop_error error;
    radio_trial trial = {&dcop_ns3_network, &field->layout, settings, .moves = moves};
    CHECK_OK(try_radio(&trial, transfers, count, &error));
    for (int i = 0; i < count; i++) {
        CHECK_THAT(transfers[i].lost == (wanted[i] == '-'), "at %g ms", times_ms[i]);
    }
}

/* n1 climbs from 130 m to 390 m away along a 3-4-12 diagonal, so at 10 m/s it passes 250 m after
 * 12 s. After 30 s it jumps down to 150 m away. */
TEST(a_climb_has_its_speed_along_the_path) {
    radio_field field;
    line_up(&field, 2, 0);
    field.points[1] = (dcop_point){30, 40, 120};
    const dcop_move moves[] = {{1, 0, {90, 120, 360}, 10},
                               {1, 30 * DCOP_SECOND, {NAN, NAN, 0}, INFINITY}};
    check_arrivals(&field, &(dcop_moves){moves, 2, NULL}, "mobility=file transport=udp",
                   (double[]){11950, 12050, 29000, 30010}, "+--+");
}

/* At a height of 200 m, the range of 250 m ends 150 m to the side. */
TEST(a_move_without_a_height_keeps_the_nodes) {
    radio_field field;
    line_up(&field, 2, 0);
    field.points[1].z = 200;
    const dcop_move move = {1, 0, {200, 0, NAN}, 10};
    check_arrivals(&field, &(dcop_moves){&move, 1, NULL}, "mobility=file transport=udp",
                   (double[]){14950, 15050, 30000}, "+--");
}

/* Walkers that came down to one height would meet. AODV needs no route at the start. */
TEST(walkers_keep_their_heights) {
    radio_field field;
    line_up(&field, 2, 20);
    const char *settings = "mobility=waypoint speed-mps=100 transport=udp routing=aodv";
    field.points[1].z = 240;
    check_arrivals(&field, NULL, settings, (double[]){10000, 20000}, "++");
    field.points[1].z = 260;
    check_arrivals(&field, NULL, settings, (double[]){10000, 20000}, "--");
}
