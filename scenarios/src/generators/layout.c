/* Positions and distances as Tabakhi et al. draw them. */
#include "generators/generator.h"

#include <gsl/gsl_randist.h>

/* Draws a number from 1 to 100, and scales it to the side of the square. It is uniform, or Gaussian
 * with mean 50 and deviation 25, and then drawn again until it is in range. */
static double draw_metres(dcop_generator *generator, bool gaussian, double side) {
    double metres = gaussian ? 0 : gsl_ran_flat(&generator->rng, 1, 100);
    while (metres < 1 || metres > 100) {
        metres = 50 + gsl_ran_gaussian(&generator->rng, 25);
    }
    return metres * (side / 100);
}

/* Replaces the edges with the pairs of agents that share a constraint. */
static bool list_agent_pairs(dcop_generator *generator) {
    const dcop_builder *builder = &generator->builder;
    generator->edges.count = 0;
    for (size_t c = 0; c < builder->constraints.count; c++) {
        const dcop_constraint *constraint = &builder->constraints.items[c];
        for (int i = 0; i < constraint->arity; i++) {
            for (int j = 0; j < i; j++) {
                int a = builder->variables.items[constraint->scope[i]].agent;
                int b = builder->variables.items[constraint->scope[j]].agent;
                if (a != b && !dcop_gen_edge(generator, a, b)) {
                    return false;
                }
            }
        }
    }
    dcop_gen_sort_edges(generator);
    return true;
}

static bool place_connected(dcop_generator *generator) {
    dcop_builder *builder = &generator->builder;
    if (generator->common.sampled) {
        return dcop_gen_refuse(generator, "placement=connected needs distances=positions");
    }
    const dcop_point *points =
        dcop_gen_connected_field(generator, builder->agent_count, generator->common.hop_m);
    for (int agent = 0; points && agent < builder->agent_count; agent++) {
        dcop_build_position(builder, agent, points[agent]);
    }
    return !builder->failed;
}

bool dcop_gen_layout(dcop_generator *generator) {
    dcop_builder *builder = &generator->builder;
    bool gaussian = generator->common.placement == DCOP_GAUSSIAN_PLACES;
    bool sampled = generator->common.sampled;
    double side = generator->common.area_m;
    dcop_gen_stream(generator, "layout");
    if (generator->common.placement == DCOP_CONNECTED_PLACES) {
        return place_connected(generator);
    }
    if (sampled && !list_agent_pairs(generator)) {
        return false;
    }
    for (size_t e = 0; sampled && e < generator->edges.count; e++) {
        double ms = draw_metres(generator, gaussian, side) * builder->ms_per_metre;
        dcop_edge edge = generator->edges.items[e];
        dcop_build_link(builder, edge.a, edge.b, dcop_time_of_ms(ms));
    }

    /* Agents get positions only if no link has a time of its own. */
    for (int agent = 0; builder->links.count == 0 && agent < builder->agent_count; agent++) {
        double x = draw_metres(generator, gaussian, side);
        double y = draw_metres(generator, gaussian, side);
        dcop_build_position(builder, agent, (dcop_point){x, y, 0});
    }
    return !builder->failed;
}
