#include "experiment/unmade_moves.h"

static const char *explain(const dcop_moves *moves, const dcop_layout *layout, bool are_followed,
                           dcop_run_result *timing) {
    dcop_time first = dcop_first_move_time(moves, layout);
    if (!are_followed) {
        return first < 0 && !moves->fault
                   ? NULL
                   : "the moves in the file of positions count only with mobility=file, on the "
                     "network ns3, so this run did not follow them";
    }
    if (first < 0) {
        return "no node moved during the run: no move takes one of its nodes from its place";
    }
    if (first < timing->runtime) {
        return NULL;
    }
    return dcop_arena_format(&timing->arena,
                             "no node moved during the run: it ended at %.6g s, and the first move "
                             "is at %.10g s",
                             (double)timing->runtime / DCOP_SECOND, (double)first / DCOP_SECOND);
}

bool dcop_warn_of_unmade_moves(const dcop_moves *moves, const dcop_layout *layout,
                               bool are_followed, dcop_run_result *timing, dcop_error *error) {
    if (moves) {
        dcop_run_result_warn(timing, explain(moves, layout, are_followed, timing));
    }
    return !timing->arena.failed || dcop_fail_memory(error);
}
