/* Agents in a square, placed so that a chain of short hops joins any two. */
#ifndef GENERATORS_FIELD_H
#define GENERATORS_FIELD_H

#include "generators/generator.h"

/* Positions for `count` agents, in scratch memory, or NULL after failing. No hop needs to be longer
 * than `reach_m`. */
dcop_point *dcop_gen_connected_field(dcop_generator *generator, int count, double reach_m);
/* Adds an edge for each pair of points that are at most `radius_m` apart. */
bool dcop_gen_near_pairs(dcop_generator *generator, const dcop_point *points, int count,
                         double radius_m);

#endif
