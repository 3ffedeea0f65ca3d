#include "model/geometry.h"

dcop_box dcop_box_around(const dcop_layout *layout) {
    dcop_point low = {INFINITY, INFINITY, INFINITY}, high = {-INFINITY, -INFINITY, -INFINITY};
    for (int node = 0; node < layout->node_count; node++) {
        dcop_point at = layout->positions[node];
        low = (dcop_point){fmin(low.x, at.x), fmin(low.y, at.y), fmin(low.z, at.z)};
        high = (dcop_point){fmax(high.x, at.x), fmax(high.y, at.y), fmax(high.z, at.z)};
    }
    return (dcop_box){low, high};
}

bool dcop_has_heights(const dcop_layout *layout) {
    for (int node = 0; layout->positions && node < layout->node_count; node++) {
        if (layout->positions[node].z != 0) {
            return true;
        }
    }
    return false;
}
