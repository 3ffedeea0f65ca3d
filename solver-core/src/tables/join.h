/* Adds tables and minimises over one variable, without ever storing the sum. */
#ifndef DCOP_TABLES_JOIN_H
#define DCOP_TABLES_JOIN_H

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
    int value_count; /* of the variable */
    int input_count;
    const dcop_join_input *inputs;
    int threads;   /* at most; 0 means 1 */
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

/* The layout of a join's choices. The caller then points `words` to `bytes` zeroed bytes. */
dcop_choices dcop_join_choices(const dcop_join *join);
double dcop_choice_bytes_per_cell(int cell_bytes, int value_count);
int dcop_choice_at(const dcop_choices *choices, size_t index);

/* O(cells x values). False when memory runs out. */
bool dcop_join_run(const dcop_join *join, void *result, const dcop_choices *choices);

#endif
