#pragma once

#include "base/output.h"
#include "tree/tree.h"

typedef struct {
    const dcop_problem *problem;
    const dcop_tree *tree; /* or NULL */
} dcop_picture;

/* Draws a dcop_picture as SVG: the agents where they stand, their constraints, and the tree. */
dcop_writer dcop_write_picture;
