/* Static routes of fewest hops between radios. The routes to a node are found when they are first
 * needed, in time linear in the number of links, and kept. */
#pragma once

#include "dcop/error.h"
#include "dcop/layout.h"

typedef struct dcop_routes dcop_routes;

/* Refuses a layout without positions, or with an agent that no other node can hear.
 * An infinite range joins all nodes, as a switch does. The layout outlives the routes. */
dcop_routes *dcop_routes_open(const dcop_layout *layout, double range_m, dcop_error *error);
void dcop_routes_close(dcop_routes *routes);

/* Whether one hop joins two nodes. */
bool dcop_routes_linked(const dcop_routes *routes, int a, int b);
/* 0 from a node to itself. Where no route exists, -1 and a DCOP_UNDELIVERED that names both. */
int dcop_routes_hops(dcop_routes *routes, int from, int to, dcop_error *error);
/* The node after `at` on a route to `to` that dcop_routes_hops has found. */
int dcop_routes_next(const dcop_routes *routes, int at, int to);
