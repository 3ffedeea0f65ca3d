#include "check.h"
#include "radio.h"

#include "base/random.h"
#include "base/vector.h"
#include "network/routes.h"

#include <math.h>

enum { NODES = 40, FAR = 1000 };

static bool is_hop(const dcop_layout *layout, int a, int b) {
    dcop_point p = layout->positions[a], q = layout->positions[b];
    double distance = hypot(p.x - q.x, p.y - q.y);
    bool relayed = a >= layout->agent_count || b >= layout->agent_count;
    return distance <= 250 &&
           (layout->relay_range == 0 || (relayed && distance <= layout->relay_range));
}

static void floyd_warshall(const dcop_layout *layout, int hops[NODES][NODES]) {
    for (int a = 0; a < NODES; a++) {
        for (int b = 0; b < NODES; b++) {
            hops[a][b] = a == b ? 0 : is_hop(layout, a, b) ? 1 : FAR;
        }
    }
    for (int via = 0; via < NODES; via++) {
        for (int a = 0; a < NODES; a++) {
            for (int b = 0; b < NODES; b++) {
                hops[a][b] = DCOP_MIN(hops[a][b], hops[a][via] + hops[via][b]);
            }
        }
    }
}

TEST(routes_are_as_short_as_floyd_and_warshall_say) {
    int opened = 0, unroutable = 0;
    for (int seed = 0; seed < 60; seed++) {
        test_case("seed %d", seed);
        dcop_random random = {seed};
        radio_field field;
        line_up(&field, NODES, 0);
        for (int node = 0; node < NODES; node++) {
            field.points[node].x = 1500 * dcop_random_unit(&random);
            field.points[node].y = 500 * dcop_random_unit(&random);
        }
        field.layout.agent_count = 15;
        field.layout.relay_range = seed % 2 ? 220 : 0;
        int wanted[NODES][NODES];
        floyd_warshall(&field.layout, wanted);

        dcop_error error;
        dcop_routes *routes = dcop_routes_open(&field.layout, 250, &error);
        opened += routes != NULL;
        for (int pair = 0; routes && pair < NODES * NODES; pair++) {
            int from = pair / NODES, to = pair % NODES;
            int hops = dcop_routes_hops(routes, from, to, &error);
            CHECK_EQUAL(hops, wanted[from][to] == FAR ? -1 : wanted[from][to]);
            unroutable += hops < 0;
            if (hops > 0) {
                int next = dcop_routes_next(routes, from, to);
                CHECK(is_hop(&field.layout, from, next) && wanted[next][to] == hops - 1);
            }
        }
        dcop_routes_close(routes);
    }
    CHECK(opened > 30 && unroutable > 0);
}

TEST(an_agent_needs_a_relay_where_relays_carry_everything) {
    dcop_error error;
    radio_field field;
    line_up(&field, 3, 60);
    field.layout.agent_count = 2;
    field.layout.relay_range = 100;
    CHECK(!dcop_routes_open(&field.layout, 250, &error));
    CHECK_CONTAINS(error.message, "'n0' is out of everyone's range: the nearest relay is 120 m");
}
