#include "generators/town.h"

#include "generators/graph.h"
#include "model/geometry.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_BLOCKS = 128 };

typedef struct {
    double houses_per_km2, spacing_m, aggregator_range_m;
} town_settings;

static town_settings read_settings(const dcop_generator *generator) {
    static const double houses_per_km2[] = {718, 1357, 3766}; /* in the order of `city` */
    return (town_settings){.houses_per_km2 = houses_per_km2[dcop_gen_int(generator, "city")],
                           .spacing_m = dcop_setting_real(generator->settings, "spacing-m"),
                           .aggregator_range_m =
                               dcop_setting_real(generator->settings, "aggregator-range-m")};
}

typedef struct {
    dcop_generator *generator;
    int houses, blocks; /* blocks along one side */
    double spacing, range;
    int *crossings; /* where each house stands; crossings are numbered row by row */
} town;

/* A place for an aggregator: the middle of a block, so that it never stands on a house. */
typedef struct {
    dcop_point point;
    int gain; /* houses in range that have no aggregator yet */
    bool reachable, used;
} site;

/* Chooses the numbers of houses and blocks. Streets move closer if the crossings are too few. */
static bool lay_out_streets(town *plan, town_settings settings) {
    dcop_generator *generator = plan->generator;
    double side = generator->common.area_m;
    double houses = generator->common.agents;
    if (houses == 0) {
        houses = fmax(1, round(settings.houses_per_km2 * side * side / 1e6));
    }
    double wanted = fmax(1, round(side / settings.spacing_m));
    double blocks = fmax(wanted, ceil(sqrt(houses)) - 1);
    if (blocks > MOST_BLOCKS) {
        return dcop_gen_refuse(generator, "the grid would have %.0f blocks a side; the limit is %d",
                               blocks, MOST_BLOCKS);
    }

    plan->houses = (int)houses;
    plan->blocks = (int)blocks;
    plan->spacing = side / blocks;
    if (plan->range <= plan->spacing) {
        return dcop_gen_refuse(generator, "aggregator-range-m must be above the spacing, %g m",
                               plan->spacing);
    }
    return blocks == wanted ||
           dcop_build_note(&generator->builder,
                           "%d houses do not fit %.0f crossings, so the streets are %.3g m apart",
                           plan->houses, (wanted + 1) * (wanted + 1), plan->spacing);
}

static int squared_steps(const town *plan, int a, int b) {
    div_t from = div(plan->crossings[a], plan->blocks + 1);
    div_t to = div(plan->crossings[b], plan->blocks + 1);
    return (from.quot - to.quot) * (from.quot - to.quot) +
           (from.rem - to.rem) * (from.rem - to.rem);
}

/* Next-door houses get a line, and Prim's algorithm joins the pieces by the shortest lines. */
static bool lay_lines(const town *plan) {
    struct {
        int steps, from; /* the squared distance to the nearest joined house; 0 once joined */
    } *nearest = dcop_gen_alloc(plan->generator, plan->houses, sizeof *nearest);
    for (int house = 1; nearest && house < plan->houses; house++) {
        nearest[house].steps = INT_MAX;
    }
    for (int joined = 0, next; nearest && joined >= 0; joined = next) {
        nearest[joined].steps = 0;
        next = -1;
        for (int house = 0; house < plan->houses; house++) {
            if (nearest[house].steps == 0) {
                continue;
            }
            int steps = squared_steps(plan, joined, house);
            if (steps == 1) {
                dcop_gen_edge(plan->generator, joined, house);
            }
            if (steps < nearest[house].steps) {
                nearest[house].steps = steps;
                nearest[house].from = joined;
            }
            next = next < 0 || nearest[house].steps < nearest[next].steps ? house : next;
        }
        if (next >= 0) {
            dcop_gen_edge(plan->generator, nearest[next].from, next);
        }
    }
    dcop_gen_sort_edges(plan->generator);
    return !plan->generator->builder.failed;
}

static bool in_range(const town *plan, dcop_point a, dcop_point b) {
    return dcop_squared_metres(a, b) <= plan->range * plan->range;
}

static dcop_point position(const town *plan, int house) {
    return plan->generator->builder.positions.items[house];
}

/* Adds `change` to the gain of every site that has the house in range. */
static void count_house(const town *plan, site *sites, int house, int change) {
    for (int s = 0; s < plan->blocks * plan->blocks; s++) {
        sites[s].gain += in_range(plan, sites[s].point, position(plan, house)) ? change : 0;
    }
}

/* The free site that serves the most new houses. A tie goes to the site nearest to `waiting`, a
 * house that has no aggregator yet, so that the chain of aggregators grows towards it. */
static site *best_site(const town *plan, site *sites, bool first, dcop_point waiting) {
    site *best = NULL;
    for (site *s = sites; s < sites + (ptrdiff_t)plan->blocks * plan->blocks; s++) {
        if (!s->used && (first || s->reachable) &&
            (!best || s->gain > best->gain ||
             (s->gain == best->gain && dcop_squared_metres(s->point, waiting) <
                                           dcop_squared_metres(best->point, waiting)))) {
            best = s;
        }
    }
    return best;
}

static bool place_aggregators(const town *plan) {
    dcop_builder *builder = &plan->generator->builder;
    int site_count = plan->blocks * plan->blocks;
    site *sites = dcop_gen_alloc(plan->generator, site_count, sizeof *sites);
    bool *served = dcop_gen_alloc(plan->generator, plan->houses + 1, sizeof *served);
    if (!sites || !served) {
        return false;
    }

    for (int s = 0; s < site_count; s++) {
        div_t block = div(s, plan->blocks);
        sites[s].point =
            (dcop_point){(block.rem + 0.5) * plan->spacing, (block.quot + 0.5) * plan->spacing, 0};
    }
    for (int house = 0; house < plan->houses; house++) {
        count_house(plan, sites, house, 1);
    }

    /* Greedily, each aggregator goes where it serves the most houses, within reach of an earlier
     * one. */
    for (int placed = 0, waiting = 0; waiting < plan->houses; placed++) {
        site *best = best_site(plan, sites, placed == 0, position(plan, waiting));
        char name[32];
        snprintf(name, sizeof name, "aggregator%d", placed);
        if (!best || !dcop_build_position(builder, dcop_build_relay(builder, name), best->point)) {
            return false;
        }
        best->used = true;
        for (int s = 0; s < site_count; s++) {
            sites[s].reachable |= in_range(plan, sites[s].point, best->point);
        }
        for (int house = waiting; house < plan->houses; house++) {
            if (!served[house] && in_range(plan, best->point, position(plan, house))) {
                served[house] = true;
                count_house(plan, sites, house, -1);
            }
        }
        while (served[waiting]) {
            waiting++;
        }
    }
    return true;
}

bool dcop_gen_town(dcop_generator *generator) {
    dcop_builder *builder = &generator->builder;
    town_settings settings = read_settings(generator);
    builder->relay_range = settings.aggregator_range_m;
    /* The margin keeps a hop in range however its length is rounded. */
    town plan = {.generator = generator, .range = builder->relay_range * (1 - 1e-9)};
    if (!lay_out_streets(&plan, settings)) {
        return false;
    }

    dcop_gen_identify(generator, plan.houses);
    dcop_gen_identify(generator, plan.blocks);
    dcop_gen_stream(generator, "graph");
    plan.crossings = dcop_gen_shuffled(generator, (plan.blocks + 1) * (plan.blocks + 1));
    if (!plan.crossings) {
        return false;
    }

    qsort(plan.crossings, plan.houses, sizeof *plan.crossings, dcop_compare_ints);
    for (int house = 0; house < plan.houses; house++) {
        char name[16];
        snprintf(name, sizeof name, "h%d", house);
        div_t crossing = div(plan.crossings[house], plan.blocks + 1);
        dcop_build_position(
            builder, dcop_build_agent(builder, name),
            (dcop_point){crossing.rem * plan.spacing, crossing.quot * plan.spacing, 0});
    }
    return !builder->failed && lay_lines(&plan) && place_aggregators(&plan);
}
