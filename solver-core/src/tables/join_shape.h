/* A join cut into blocks that fit the cache. A block spans the result's first, "inner" axes. */
#pragma once

#include "tables/join_task.h"

typedef enum {
    ROLE_SCALAR,   /* has no inner axis: one number for each block and value */
    ROLE_DIRECT,   /* has all the inner axes, in order: read where it lies */
    ROLE_GATHERED, /* has some: copied out to full blocks whenever its outer position changes */
    ROLE_HOISTED   /* has some, and no outer axis: added up once, before the first block */
} join_role;

typedef struct {
    join_role role;
    size_t run; /* if gathered or hoisted: how many of a block's cells lie together in the input */
    size_t *starts; /* where in the input each such run starts */
} join_access;

typedef struct {
    const dcop_join *join;
    const dcop_choices *choices;
    void *result;
    int inner_axes;
    size_t block_cells, block_count;
    join_access *accesses;
    bool hoists;
} join_shape;

/* One thread's share of the blocks, with its working memory. */
typedef struct {
    const join_shape *shape;
    size_t first_block, end_block;
    /* For each input: its offset at this block, and at the last. */
    size_t *offsets, *gathered_offsets;
    void **gathered;                /* for each gathered input: a block for each value */
    void *hoisted;                  /* a block for each value, if the shape hoists */
    void *zeros, *partial, *chosen; /* a block each */
} join_share;

typedef void join_kernel(const join_share *share);

join_kernel *dcop_join_kernel(int cell_bytes, bool portable);
