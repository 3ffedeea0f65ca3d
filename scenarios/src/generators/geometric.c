/* The family `geometric`, in which agents that stand near each other share a constraint. */
#include "generators/generator.h"

#include <math.h>

/* The chance that two uniform points of a unit square are at most r apart, for r up to 1. */
static double share_within(double r) {
    return M_PI * r * r - 8 * r * r * r / 3 + r * r * r * r / 2;
}

static double radius_for(double density) {
    if (density > share_within(1)) {
        return M_SQRT2;
    }
    double low = 0, high = 1;
    for (int step = 0; step < 40; step++) {
        double middle = (low + high) / 2;
        *(share_within(middle) < density ? &low : &high) = middle;
    }
    return high;
}

/* Agents that were moved to connect the field stand closer than the radius was chosen for. Chance
 * alone seldom adds half of the expected pairs and five deviations. */
static void note_excess(dcop_generator *generator, double density) {
    double agents = generator->common.agents, pairs = (double)generator->edges.count;
    double expected = density * agents * (agents - 1) / 2;
    if (pairs > 1.5 * expected + 5 * sqrt(expected)) {
        dcop_build_note(&generator->builder,
                        "the connected field gives an agent %.3g neighbours on average, not the "
                        "%.3g that were asked for",
                        2 * pairs / agents, 2 * expected / agents);
    }
}

typedef struct {
    double radius_m;
} geometric_settings;

static bool generate(dcop_generator *generator) {
    const dcop_common_settings *common = &generator->common;
    geometric_settings own = {0};
    DCOP_READ_SETTINGS(generator->settings, geometric_settings, &own);
    bool by_density = common->degree >= 0 || common->density > 0;
    double density =
        common->degree >= 0 ? common->degree / fmax(common->agents - 1, 1) : common->density;
    double radius_m = by_density ? common->area_m * radius_for(density) : own.radius_m;

    dcop_gen_identify(generator, (uint64_t)common->agents);
    dcop_gen_stream(generator, "layout");
    const dcop_point *points =
        dcop_gen_connected_field(generator, common->agents, fmin(radius_m, common->hop_m));
    if (!points || !dcop_gen_near_pairs(generator, points, common->agents, radius_m) ||
        !dcop_gen_random_tables(generator)) {
        return false;
    }
    if (by_density) {
        note_excess(generator, density);
    }
    for (int agent = 0; agent < common->agents; agent++) {
        dcop_build_position(&generator->builder, agent, points[agent]);
    }
    return !generator->builder.failed;
}

static const dcop_option options[] = {
    DCOP_AGENTS_OPTION("20"),
    {"area-m", DCOP_REAL, "300", 1e-3, 1e6, NULL, "the side of the square",
     DCOP_FIELD(dcop_common_settings, area_m)},
    {"radius-m", DCOP_REAL, "100", 1e-3, 1e7, NULL, "agents this near share a constraint",
     DCOP_FIELD(geometric_settings, radius_m)},
    {"density", DCOP_REAL, NULL, 1e-9, 1, NULL, "the expected share of pairs, in place of radius-m",
     DCOP_FIELD(dcop_common_settings, density)},
    {"degree", DCOP_REAL, NULL, 1e-3, 1e7, NULL, "the expected neighbours, in place of radius-m",
     DCOP_FIELD(dcop_common_settings, degree)},
    DCOP_HOP_OPTION,
    DCOP_DOMAIN_OPTION("3", "values of each variable"),
    DCOP_COST_OPTIONS("100"),
    DCOP_OBJECTIVE_OPTION("min"),
    DCOP_SPEED_OPTION,
    {0}};

const dcop_family dcop_geometric_family = {
    .name = "geometric",
    .summary = "agents in a square, with random costs between those that are near",
    .citation = "Gilbert, Random Plane Networks",
    .options = options,
    .generate = generate};
