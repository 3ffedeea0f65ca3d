#include "check.h"

#include "base/random.h"
#include "base/vector.h"
#include "model/link_times.h"

enum { NODES = 24, FAR = 1000000 };

/* Some links take no time, and some graphs are in pieces. */
static size_t draw_links(dcop_random *random, dcop_link *links, int times[NODES][NODES]) {
    size_t count = 0;
    for (int a = 0; a < NODES; a++) {
        times[a][a] = 0;
        for (int b = a + 1; b < NODES; b++) {
            bool linked = b == 1 || dcop_random_below(random, 8) == 0;
            times[a][b] = times[b][a] = linked ? dcop_random_below(random, 20) : FAR;
            if (linked) {
                links[count++] = (dcop_link){a, b, times[a][b]};
            }
        }
    }
    return count;
}

static void floyd_warshall(int times[NODES][NODES]) {
    for (int via = 0; via < NODES; via++) {
        for (int a = 0; a < NODES; a++) {
            for (int b = 0; b < NODES; b++) {
                times[a][b] = DCOP_MIN(times[a][b], times[a][via] + times[via][b]);
            }
        }
    }
}

TEST(unlisted_pairs_take_the_shortest_path_in_any_order_of_asking) {
    const char *names[NODES];
    for (int node = 0; node < NODES; node++) {
        names[node] = "node";
    }
    int unjoined = 0;
    for (uint64_t seed = 0; seed < 100; seed++) {
        test_case("seed %d", (int)seed);
        dcop_random random = {seed};
        dcop_link links[NODES * NODES];
        int wanted[NODES][NODES];
        size_t count = draw_links(&random, links, wanted);
        floyd_warshall(wanted);
        for (const dcop_link *link = links; link < links + count; link++) {
            wanted[link->a][link->b] = wanted[link->b][link->a] = (int)link->time;
        }
        dcop_layout layout = {.agent_count = NODES,
                              .node_count = NODES,
                              .names = names,
                              .links = links,
                              .link_count = count};
        dcop_error error;
        dcop_link_times *times = dcop_link_times_open(&layout, &error);
        /* One end changes at a time, so that searches are resumed from either. */
        for (int ask = 0, ends[2] = {0}; times && ask < 300; ask++) {
            int changed = dcop_random_below(&random, 2);
            ends[changed] = dcop_random_below(&random, NODES);
            dcop_time time;
            bool joined = dcop_link_time(times, ends[0], ends[1], &time, &error);
            CHECK_EQUAL(joined ? time : FAR, wanted[ends[0]][ends[1]]);
            unjoined += !joined;
        }
        dcop_link_times_close(times);
    }
    CHECK(unjoined > 0);
}
