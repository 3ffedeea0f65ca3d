/* Context discovery. Ties go up the tree until they reach their ancestor, which so learns who in
 * each child's subtree must hear its value, and what that subtree's cost depends on. */
#ifndef DCOP_ALGORITHMS_SEARCH_NCBB_CONTEXT_H
#define DCOP_ALGORITHMS_SEARCH_NCBB_CONTEXT_H

#include "algorithms/search/ncbb_state.h"

/* Takes a child's message, or NULL at the start. Once every child's ties are in, it sends its own,
 * sizes the cache, and is true. */
bool dcop_ncbb_discover(dcop_agent *self, ncbb_state *state, const dcop_message *message);

#endif
