/* The warning on a run whose nodes stood still, though its layout came with moves. */
#pragma once

#include "model/moves.h"
#include "runtime/run_result.h"

/* `moves` may be NULL. `are_followed` says whether the run's network made them as they came due.
 * Fails only if memory runs out. */
bool dcop_warn_of_unmade_moves(const dcop_moves *moves, const dcop_layout *layout,
                               bool are_followed, dcop_run_result *timing, dcop_error *error);
