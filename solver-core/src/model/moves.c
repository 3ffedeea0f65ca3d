#include "model/moves.h"

#include <math.h>

static bool changes(double wanted, double held) {
    return !isnan(wanted) && wanted != held;
}

dcop_time dcop_first_move_time(const dcop_moves *moves, const dcop_layout *layout) {
    dcop_time first = -1;
    for (size_t i = 0; layout->positions && i < moves->count; i++) {
        dcop_move move = moves->items[i];
        dcop_point start = layout->positions[move.node];
        bool leaves =
            move.speed_mps > 0 && (changes(move.to.x, start.x) || changes(move.to.y, start.y) ||
                                   changes(move.to.z, start.z));
        if (leaves && (first < 0 || move.time < first)) {
            first = move.time;
        }
    }
    return first;
}

bool dcop_moves_have_heights(const dcop_moves *moves) {
    for (size_t i = 0; moves && i < moves->count; i++) {
        if (changes(moves->items[i].to.z, 0)) {
            return true;
        }
    }
    return false;
}
