/* How far `fastest` is from the best that any tree allows on one radio channel. The peer is dynamic
 * programming over subsets, for the least total airtime; computation is set to take no time. */
#include "base/settings.h"
#include "experiment/experiment.h"
#include "generators/family.h"
#include "network/airtime.h"
#include "network/registry.h"
#include "planners/registry.h"
#include "tables/wire.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { AGENTS = 20, DOMAIN = 3, INSTANCES = 20 };

static double airtime_by_width[AGENTS];

static void tabulate_airtime(const dcop_settings *settings) {
    dcop_error error;
    dcop_radio radio;
    dcop_radio_read(settings, &radio, &error);
    dcop_airtime air = dcop_airtime_of(&radio, 2);
    dcop_wire wire = dcop_wire_from(settings);
    for (int width = 1; width < AGENTS; width++) {
        double util = dcop_wire_table(&wire, pow(DOMAIN, width), width, width * DOMAIN);
        airtime_by_width[width] =
            dcop_airtime_message(&air, util, 1, true) +
            dcop_airtime_message(&air, dcop_wire_plain(&wire, 0, width), 1, true) +
            2 * dcop_airtime_empty(&air);
    }
}

/* A variable's separator is the border of its component among those eliminated so far. */
static double least_airtime(const dcop_problem *problem) {
    static double least[1 << AGENTS];
    unsigned adjacent[AGENTS] = {0};
    for (int v = 0; v < AGENTS; v++) {
        for (int i = 0; i < problem->variables[v].neighbour_count; i++) {
            adjacent[v] |= 1U << problem->variables[v].neighbours[i];
        }
    }
    for (unsigned set = 1; set < 1U << AGENTS; set++) {
        unsigned component = 0;
        unsigned border = 0;
        for (unsigned open = set & -set; open; open = border & set & ~component) {
            component |= open & -open;
            border |= adjacent[__builtin_ctz(open)];
        }
        least[set] = INFINITY;
        for (unsigned last = component; last; last &= last - 1) {
            least[set] = fmin(least[set], least[set & ~(last & -last)]);
        }
        least[set] += airtime_by_width[__builtin_popcount(border & ~set)];
    }
    return least[(1U << AGENTS) - 1];
}

static void require(bool ok, const dcop_error *error) {
    if (!ok) {
        fprintf(stderr, "%s\n", error->message);
        exit(1);
    }
}

static double planned_airtime(const dcop_problem *problem, const char *tree,
                              const dcop_settings *settings) {
    dcop_error error;
    dcop_method method = {.planner = dcop_planner_find(tree, &error),
                          .network = &dcop_ns3_network,
                          .settings = settings};
    dcop_experiment planned;
    dcop_run_spec spec;
    require(dcop_experiment_prepare(problem, &method, &planned, &spec, &error), &error);
    tabulate_airtime(&planned.settings);
    double airtime = 0;
    for (int v = 0; v < AGENTS; v++) {
        airtime += airtime_by_width[planned.tree->nodes[v].separator_size];
    }
    dcop_experiment_free(&planned);
    return airtime;
}

int main(void) {
    const char *const densities[] = {"0.3", "0.5"};
    const char *const trees[] = {"max-degree", "min-fill", "fastest"};
    dcop_error error;
    dcop_settings settings = {0};
    require(dcop_settings_parse(&settings, "agents=20", &error) &&
                dcop_settings_parse(&settings, "operation-ns=0", &error),
            &error);
    for (size_t d = 0; d < DCOP_COUNT(densities); d++) {
        double logarithms[DCOP_COUNT(trees)] = {0};
        double worst[DCOP_COUNT(trees)] = {0};
        require(dcop_settings_set(&settings, "density", densities[d], &error), &error);
        for (uint64_t seed = 1; seed <= INSTANCES; seed++) {
            dcop_problem *problem =
                dcop_family_generate(dcop_family_find("random", &error), &settings, seed, &error);
            require(problem, &error);
            double least = 0;
            for (size_t t = 0; t < DCOP_COUNT(trees); t++) {
                double airtime = planned_airtime(problem, trees[t], &settings);
                least = t ? least : least_airtime(problem);
                logarithms[t] += log(airtime / least) / INSTANCES;
                worst[t] = fmax(worst[t], airtime / least);
            }
            dcop_problem_free(problem);
        }
        for (size_t t = 0; t < DCOP_COUNT(trees); t++) {
            printf(
                "density %s, %-10s: %.3f times the least airtime (geometric mean), %.3f at worst\n",
                densities[d], trees[t], exp(logarithms[t]), worst[t]);
        }
    }
    dcop_settings_free(&settings);
    return 0;
}
