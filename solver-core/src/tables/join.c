/* Lays out a join, and shares its blocks among threads. The blocks fit the cache, what does not
 * change between them is added up once, and the minimum is taken in the last addition. AVX2 is
 * chosen at run time. Counted operations, and so all simulated times, are the same on every path.
 */
#include "tables/join.h"

#include "base/arena.h"
#include "base/vector.h"
#include "tables/join_shape.h"

#include <assert.h>
#include <pthread.h>

enum {
    BLOCK_BUDGET = 12000,     /* cells x values: the fastest in tests/bench/tables.sh */
    INPUTS_PER_BUDGET = 32,   /* more inputs get smaller blocks, which bounds the working memory */
    SHORTEST_RUN = 16,        /* cells: a shorter run is not worth a call of memcpy */
    WORK_PER_THREAD = 1 << 21 /* cells x values */
};

static size_t product(const int *sizes, int first, int end) {
    size_t cells = 1;
    for (int axis = first; axis < end; axis++) {
        cells *= (size_t)sizes[axis];
    }
    return cells;
}

/* The axes that one block spans: as many of the first as fit the budget. */
static int count_inner_axes(const dcop_join *join) {
    size_t budget =
        (size_t)BLOCK_BUDGET / join->value_count / (1 + join->input_count / INPUTS_PER_BUDGET);
    int axes = 0;
    for (size_t cells = 1; axes < join->axis_count; cells *= join->sizes[axes++]) {
        if (cells > 1 && cells * join->sizes[axes] > budget) {
            break;
        }
    }
    return axes;
}

static int choice_bits(int value_count) {
    return value_count > 2 ? 32 - __builtin_clz((unsigned)value_count - 1) : 1;
}

double dcop_choice_bytes_per_cell(int cell_bytes, int value_count) {
    int per_word = 8 * cell_bytes / choice_bits(value_count);
    return (double)cell_bytes / per_word;
}

dcop_choices dcop_join_choices(const dcop_join *join) {
    int inner_axes = count_inner_axes(join);
    dcop_choices choices = {.cell_bytes = join->cell_bytes,
                            .bits = choice_bits(join->value_count),
                            .block_cells = product(join->sizes, 0, inner_axes)};
    size_t per_word = (size_t)(8 * join->cell_bytes / choices.bits);
    choices.block_words = (choices.block_cells + per_word - 1) / per_word;
    choices.bytes =
        product(join->sizes, inner_axes, join->axis_count) * choices.block_words * join->cell_bytes;
    return choices;
}

int dcop_choice_at(const dcop_choices *choices, size_t index) {
    size_t block = index / choices->block_cells;
    size_t within = index % choices->block_cells;
    uint64_t word = dcop_cell_get(choices->words, choices->cell_bytes,
                                  block * choices->block_words + within % choices->block_words);
    return (int)(word >> within / choices->block_words * choices->bits &
                 ((UINT64_C(1) << choices->bits) - 1));
}

/* Where each of a block's runs starts in an input, for every combination of the inner axes from
 * `first_axis` on. */
static size_t *list_starts(const join_shape *shape, const size_t *strides, int first_axis,
                           dcop_arena *arena) {
    const int *sizes = shape->join->sizes;
    size_t *starts = DCOP_NEW(arena, size_t, product(sizes, first_axis, shape->inner_axes));
    size_t listed = 1;
    for (int axis = first_axis; starts && axis < shape->inner_axes; listed *= sizes[axis++]) {
        for (size_t i = listed; i < listed * sizes[axis]; i++) {
            starts[i] = starts[i - listed] + strides[axis];
        }
    }
    return starts;
}

/* Decides how the kernel reads an input, from which axes it has and how they lie. */
static join_access choose_access(const join_shape *shape, const size_t *strides,
                                 dcop_arena *arena) {
    const int *sizes = shape->join->sizes;
    bool has_inner = false;
    bool has_outer = false;
    for (int axis = 0; axis < shape->join->axis_count; axis++) {
        bool has_axis = strides[axis] && sizes[axis] > 1;
        has_inner |= has_axis && axis < shape->inner_axes;
        has_outer |= has_axis && axis >= shape->inner_axes;
    }

    /* The run is the cells of the first axes that lie in the input just as in a block. */
    int axes = 0;
    size_t run = 1;
    while (axes < shape->inner_axes && (strides[axes] == run || sizes[axes] == 1)) {
        run *= sizes[axes++];
    }

    if (!has_inner || axes == shape->inner_axes) {
        return (join_access){.role = has_inner ? ROLE_DIRECT : ROLE_SCALAR};
    }
    bool copies_runs = run >= SHORTEST_RUN;
    return (join_access){.role = has_outer ? ROLE_GATHERED : ROLE_HOISTED,
                         .run = copies_runs ? run : 1,
                         .starts = list_starts(shape, strides, copies_runs ? axes : 0, arena)};
}

static join_share new_share(const join_shape *shape, size_t number, size_t count,
                            dcop_arena *arena) {
    const dcop_join *join = shape->join;
    size_t block_bytes = shape->block_cells * join->cell_bytes;
    join_share share = {
        .shape = shape,
        .first_block = shape->block_count * number / count,
        .end_block = shape->block_count * (number + 1) / count,
        .zeros = dcop_arena_alloc(arena, 1, block_bytes),
        .partial = dcop_arena_alloc(arena, 1, block_bytes),
        .chosen = dcop_arena_alloc(arena, 1, block_bytes),
        .offsets = DCOP_NEW(arena, size_t, join->input_count),
        .gathered_offsets = DCOP_NEW(arena, size_t, join->input_count),
        .gathered = DCOP_NEW(arena, void *, join->input_count),
        .hoisted = dcop_arena_alloc(arena, shape->hoists ? join->value_count : 0, block_bytes)};
    for (int i = 0; share.gathered && i < join->input_count; i++) {
        if (shape->accesses[i].role == ROLE_GATHERED) {
            share.gathered[i] = dcop_arena_alloc(arena, join->value_count, block_bytes);
        }
    }
    return share;
}

typedef struct {
    join_share share;
    pthread_t thread;
    bool has_thread;
} worker;

static void *work(void *argument) {
    const join_share *share = &((worker *)argument)->share;
    dcop_join_kernel(share->shape->join->cell_bytes, share->shape->join->portable)(share);
    return NULL;
}

/* The caller takes the first share, and any share whose thread could not be started. */
static void run_workers(worker *workers, size_t count) {
    for (size_t i = 1; i < count; i++) {
        workers[i].has_thread = pthread_create(&workers[i].thread, NULL, work, &workers[i]) == 0;
    }
    for (size_t i = 0; i < count; i++) {
        if (workers[i].has_thread) {
            pthread_join(workers[i].thread, NULL);
        } else {
            work(&workers[i]);
        }
    }
}

bool dcop_join_run(const dcop_join *join, void *result, const dcop_choices *choices) {
    assert(join->cell_bytes == 2 || join->cell_bytes == 4 || join->cell_bytes == 8);
    assert(choices->words && choices->cell_bytes == join->cell_bytes);
    dcop_arena arena = {0};
    join_shape shape = {.join = join,
                        .choices = choices,
                        .result = result,
                        .inner_axes = count_inner_axes(join),
                        .block_cells = choices->block_cells,
                        .accesses = DCOP_NEW(&arena, join_access, join->input_count)};
    shape.block_count = product(join->sizes, shape.inner_axes, join->axis_count);
    for (int i = 0; shape.accesses && i < join->input_count; i++) {
        shape.accesses[i] = choose_access(&shape, join->inputs[i].strides, &arena);
        shape.hoists |= shape.accesses[i].role == ROLE_HOISTED;
    }

    size_t count = shape.block_count * shape.block_cells * join->value_count / WORK_PER_THREAD;
    count = DCOP_MIN(count, (size_t)join->threads);
    count = DCOP_MAX(count, 1);
    worker *workers = DCOP_NEW(&arena, worker, count);
    for (size_t i = 0; shape.accesses && workers && i < count; i++) {
        workers[i].share = new_share(&shape, i, count, &arena);
    }

    bool ok = workers && !arena.failed;
    if (ok) {
        run_workers(workers, count);
    }
    dcop_arena_free(&arena);
    return ok;
}
