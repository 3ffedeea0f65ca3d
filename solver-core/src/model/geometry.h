/* Distances in a layout. Heights count in all of them. */
#pragma once

#include "dcop/layout.h"

#include <math.h>
#include <stdbool.h>

static inline double dcop_squared_metres(dcop_point a, dcop_point b) {
    double dx = a.x - b.x, dy = a.y - b.y, dz = a.z - b.z;
    return dx * dx + dy * dy + dz * dz;
}

static inline double dcop_metres(dcop_point a, dcop_point b) {
    return sqrt(dcop_squared_metres(a, b));
}

/* The same between two nodes of a layout that has positions. */
static inline double dcop_squared_distance(const dcop_layout *layout, int a, int b) {
    return dcop_squared_metres(layout->positions[a], layout->positions[b]);
}

static inline double dcop_distance(const dcop_layout *layout, int a, int b) {
    return dcop_metres(layout->positions[a], layout->positions[b]);
}

typedef struct {
    dcop_point low, high;
} dcop_box;

/* The smallest box that holds every node. The layout must have positions. */
dcop_box dcop_box_around(const dcop_layout *layout);

/* Whether some node stands at a height other than 0. */
bool dcop_has_heights(const dcop_layout *layout);
