/* The geography of a microgrid: houses on a street grid, power lines and aggregators. */
#pragma once

#include "generators/generator.h"

typedef struct {
    int city; /* its place among the choices */
    double spacing_m, aggregator_range_m;
} town_settings;

/* Adds the houses as agents and the aggregators as relays, with their positions, and leaves the
 * power lines in the generator's edges. */
bool dcop_gen_town(dcop_generator *generator);
