#include "generators/town.h"

#include "generators/generator.h"
#include "model/geometry.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_BLOCKS = 128 };

static const double houses_per_km2[] = {718, 1357, 3766}; /* in the order of the cities */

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
static bool lay_out_streets(town *self, town_settings settings) {
    dcop_generator *generator = self->generator;
    double side = generator->common.area_m;
    double houses = generator->common.agents;
    if (houses == 0) {
        houses = fmax(1, round(houses_per_km2[settings.city] * side * side / 1e6));
    }
    double wanted = fmax(1, round(side / settings.spacing_m));
    double blocks = fmax(wanted, ceil(sqrt(houses)) - 1);
    if (blocks > MOST_BLOCKS) {
        return dcop_gen_refuse(generator, "the grid would have %.0f blocks a side; the limit is %d",
                               blocks, MOST_BLOCKS);
    }

    self->houses = (int)houses;
    self->blocks = (int)blocks;
    self->spacing = side / blocks;
    if (self->range <= self->spacing) {
        return dcop_gen_refuse(generator, "aggregator-range-m must be above the spacing, %g m",
                               self->spacing);
    }
    return blocks == wanted ||
           dcop_build_note(&generator->builder,
                           "%d houses do not fit %.0f crossings, so the streets are %.3g m apart",
                           self->houses, (wanted + 1) * (wanted + 1), self->spacing);
}

static int squared_steps(const town *self, int a, int b) {
    div_t from = div(self->crossings[a], self->blocks + 1);
    div_t to = div(self->crossings[b], self->blocks + 1);
    return (from.quot - to.quot) * (from.quot - to.quot) +
           (from.rem - to.rem) * (from.rem - to.rem);
}

/* Next-door houses get a line, and Prim's algorithm joins the pieces by the shortest lines. */
static bool lay_lines(const town *self) {
    struct {
        int steps, from; /* the squared distance to the nearest joined house; 0 once joined */
    } *nearest = dcop_gen_alloc(self->generator, self->houses, sizeof *nearest);
    for (int house = 1; nearest && house < self->houses; house++) {
        nearest[house].steps = INT_MAX;
    }
    for (int joined = 0, next; nearest && joined >= 0; joined = next) {
        nearest[joined].steps = 0;
        next = -1;
        for (int house = 0; house < self->houses; house++) {
            if (nearest[house].steps == 0) {
                continue;
            }
            int steps = squared_steps(self, joined, house);
            if (steps == 1) {
                dcop_gen_edge(self->generator, joined, house);
            }
            if (steps < nearest[house].steps) {
                nearest[house].steps = steps;
                nearest[house].from = joined;
            }
            next = next < 0 || nearest[house].steps < nearest[next].steps ? house : next;
        }
        if (next >= 0) {
            dcop_gen_edge(self->generator, nearest[next].from, next);
        }
    }
    dcop_gen_sort_edges(self->generator);
    return !self->generator->builder.failed;
}

static bool in_range(const town *self, dcop_point a, dcop_point b) {
    return dcop_squared_metres(a, b) <= self->range * self->range;
}

static dcop_point position(const town *self, int house) {
    return self->generator->builder.positions.items[house];
}

/* Adds `change` to the gain of every site that has the house in range. */
static void count_house(const town *self, site *sites, int house, int change) {
    for (int s = 0; s < self->blocks * self->blocks; s++) {
        sites[s].gain += in_range(self, sites[s].point, position(self, house)) ? change : 0;
    }
}

/* The free site that serves the most new houses. A tie goes to the site nearest to `waiting`, a
 * house that has no aggregator yet, so that the chain of aggregators grows towards it. */
static site *best_site(const town *self, site *sites, bool first, dcop_point waiting) {
    site *best = NULL;
    for (site *s = sites; s < sites + (ptrdiff_t)self->blocks * self->blocks; s++) {
        if (!s->used && (first || s->reachable) &&
            (!best || s->gain > best->gain ||
             (s->gain == best->gain && dcop_squared_metres(s->point, waiting) <
                                           dcop_squared_metres(best->point, waiting)))) {
            best = s;
        }
    }
    return best;
}

static bool place_aggregators(const town *self) {
    dcop_builder *builder = &self->generator->builder;
    int site_count = self->blocks * self->blocks;
    site *sites = dcop_gen_alloc(self->generator, site_count, sizeof *sites);
    bool *served = dcop_gen_alloc(self->generator, self->houses + 1, sizeof *served);
    if (!sites || !served) {
        return false;
    }

    for (int s = 0; s < site_count; s++) {
        div_t block = div(s, self->blocks);
        sites[s].point =
            (dcop_point){(block.rem + 0.5) * self->spacing, (block.quot + 0.5) * self->spacing, 0};
    }
    for (int house = 0; house < self->houses; house++) {
        count_house(self, sites, house, 1);
    }

    /* Greedily, each aggregator goes where it serves the most houses, within reach of an earlier
     * one. */
    for (int placed = 0, waiting = 0; waiting < self->houses; placed++) {
        site *best = best_site(self, sites, placed == 0, position(self, waiting));
        char name[32];
        snprintf(name, sizeof name, "aggregator%d", placed);
        if (!best || !dcop_build_position(builder, dcop_build_relay(builder, name), best->point)) {
            return false;
        }
        best->used = true;
        for (int s = 0; s < site_count; s++) {
            sites[s].reachable |= in_range(self, sites[s].point, best->point);
        }
        for (int house = waiting; house < self->houses; house++) {
            if (!served[house] && in_range(self, best->point, position(self, house))) {
                served[house] = true;
                count_house(self, sites, house, -1);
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
    town_settings settings = {0};
    DCOP_READ_SETTINGS(generator->settings, town_settings, &settings);
    builder->relay_range = settings.aggregator_range_m;
    /* The margin keeps a hop in range however its length is rounded. */
    town self = {.generator = generator, .range = builder->relay_range * (1 - 1e-9)};
    if (!lay_out_streets(&self, settings)) {
        return false;
    }

    dcop_gen_identify(generator, self.houses);
    dcop_gen_identify(generator, self.blocks);
    dcop_gen_stream(generator, "graph");
    self.crossings = dcop_gen_shuffled(generator, (self.blocks + 1) * (self.blocks + 1));
    if (!self.crossings) {
        return false;
    }

    qsort(self.crossings, self.houses, sizeof *self.crossings, dcop_compare_ints);
    for (int house = 0; house < self.houses; house++) {
        char name[16];
        snprintf(name, sizeof name, "h%d", house);
        div_t crossing = div(self.crossings[house], self.blocks + 1);
        dcop_build_position(
            builder, dcop_build_agent(builder, name),
            (dcop_point){crossing.rem * self.spacing, crossing.quot * self.spacing, 0});
    }
    return !builder->failed && lay_lines(&self) && place_aggregators(&self);
}
