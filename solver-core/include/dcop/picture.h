/* The layout as SVG, as --picture draws it: the agents where they stand, and their constraints. */
#ifndef DCOP_PICTURE_H
#define DCOP_PICTURE_H

#include "dcop/solve.h"

#pragma GCC visibility push(default)

/* These write a text with its terminator into `room`. They fail if it does not fit there, or if the
 * problem has only link times. A result adds its pseudo-tree, and a replay's has no picture. */
bool dcop_problem_draw(const dcop_problem *problem, char *room, size_t capacity, dcop_error *error);
bool dcop_result_draw(const dcop_result *result, char *room, size_t capacity, dcop_error *error);

#pragma GCC visibility pop

#endif
