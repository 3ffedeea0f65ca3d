/* What a join is given, and the choices that it leaves. join.h runs it. */
#pragma once

#include "tables/cells.h"

typedef struct {
    const void *cells;
    const size_t *strides; /* for each axis of the result, then for the variable; 0 where absent */
} dcop_join_input;

/* The result has its first axis fastest. A join is fastest where its large inputs start with the
 * same axes, and have the variable as their slowest. */
typedef struct {
    int cell_bytes;
    int axis_count;
    const int *sizes;
    int value_count; /* the values of the variable that is minimised over */
    int input_count;
    const dcop_join_input *inputs;
    int threads;   /* the most to use; 0 means 1 */
    bool portable; /* never use AVX2 */
} dcop_join;

/* For each cell of the result, the first value that gives its minimum, in as few bits as hold it.
 */
typedef struct {
    int cell_bytes, bits;
    size_t block_cells, block_words; /* cell i of a block is in word i % block_words */
    size_t bytes;
    void *words;
} dcop_choices;
