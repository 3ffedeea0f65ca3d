/* The join's loops for one cell type. The includer defines `cell` and NAME(). They are plain C that
 * the compiler vectorises, once for the baseline processor and once for AVX2. */

#define FORBIDDEN ((cell)((cell)-1 >> 1))

INLINE cell NAME(add)(cell a, cell b) {
    cell sum = (cell)(a + b);
    return sum < FORBIDDEN ? sum : FORBIDDEN;
}

INLINE void NAME(add_blocks)(cell *sum, const cell *a, const cell *restrict b, size_t count) {
    for (size_t i = 0; i < count; i++) {
        sum[i] = NAME(add)(a[i], b[i]);
    }
}

INLINE void NAME(gather)(cell *restrict block, const cell *restrict input, join_access access,
                         size_t count) {
    if (access.run == 1) {
        for (size_t i = 0; i < count; i++) {
            block[i] = input[access.starts[i]];
        }
        return;
    }
    for (size_t i = 0; i < count / access.run; i++) {
        memcpy(block + i * access.run, input + access.starts[i], access.run * sizeof(cell));
    }
}

/* The last two additions and the comparison, in one pass. */
INLINE void NAME(compete)(cell *restrict least, cell *restrict chosen, const cell *restrict a,
                          const cell *restrict b, cell scalar, cell value, size_t count) {
    if (value == 0) {
        for (size_t i = 0; i < count; i++) {
            least[i] = NAME(add)(NAME(add)(a[i], b[i]), scalar);
            chosen[i] = 0;
        }
        return;
    }
    for (size_t i = 0; i < count; i++) {
        cell sum = (cell)(NAME(add)(a[i], b[i]) + scalar);
        cell old = least[i];
        cell old_choice = chosen[i];
        chosen[i] = sum < old ? value : old_choice;
        least[i] = sum < old ? sum : old;
    }
}

/* Stores a block's choices, several to a word. */
INLINE void NAME(pack)(cell *restrict words, const cell *restrict chosen,
                       const dcop_choices *choices) {
    size_t width = choices->block_words;
    int shift = 0;
    for (size_t first = 0; first < choices->block_cells; first += width, shift += choices->bits) {
        size_t count = DCOP_MIN(width, choices->block_cells - first);
        cell weight = (cell)((cell)1 << shift);
        for (size_t i = 0; i < count; i++) {
            words[i] |= (cell)(chosen[first + i] * weight);
        }
    }
}

/* Adds up, once for all blocks, the inputs that are the same in each. */
INLINE void NAME(hoist)(const join_share *share) {
    const join_shape *shape = share->shape;
    size_t count = shape->block_cells;
    for (int i = 0; i < shape->join->input_count; i++) {
        const dcop_join_input *input = &shape->join->inputs[i];
        for (int value = 0;
             shape->accesses[i].role == ROLE_HOISTED && value < shape->join->value_count; value++) {
            cell *sum = (cell *)share->hoisted + value * count;
            const cell *cells =
                (const cell *)input->cells + value * input->strides[shape->join->axis_count];
            NAME(gather)(share->partial, cells, shape->accesses[i], count);
            NAME(add_blocks)(sum, sum, share->partial, count);
        }
    }
}

/* Adds up the inputs for one value, and keeps it where it beats `least`. One input is always held
 * back in `last`, so that its addition can share a pass with the comparison. */
INLINE void NAME(try_value)(const join_share *share, cell *least, int value) {
    const join_shape *shape = share->shape;
    size_t count = shape->block_cells;
    const cell *sum = shape->hoists ? (const cell *)share->hoisted + value * count : NULL;
    const cell *last = NULL;
    cell scalar = 0;
    for (int i = 0; i < shape->join->input_count; i++) {
        const dcop_join_input *input = &shape->join->inputs[i];
        join_access access = shape->accesses[i];
        const cell *cells = (const cell *)input->cells + share->offsets[i] +
                            value * input->strides[shape->join->axis_count];
        if (access.role == ROLE_SCALAR) {
            scalar = NAME(add)(scalar, *cells);
        }
        if (access.role == ROLE_SCALAR || access.role == ROLE_HOISTED) {
            continue;
        }
        if (access.role == ROLE_GATHERED) {
            cell *block = (cell *)share->gathered[i] + value * count;
            if (share->gathered_offsets[i] != share->offsets[i]) {
                NAME(gather)(block, cells, access, count);
            }
            cells = block;
        }
        if (sum && last) {
            NAME(add_blocks)(share->partial, sum, last, count);
            sum = share->partial;
        } else if (last) {
            sum = last;
        }
        last = cells;
    }
    NAME(compete)
    (least, share->chosen, sum ? sum : share->zeros, last ? last : share->zeros, scalar,
     (cell)value, count);
}

INLINE void NAME(work)(const join_share *share) {
    const join_shape *shape = share->shape;
    NAME(hoist)(share);
    for (size_t block = share->first_block; block < share->end_block; block++) {
        move_to_block(share, block);
        for (int value = 0; value < shape->join->value_count; value++) {
            NAME(try_value)(share, (cell *)shape->result + block * shape->block_cells, value);
        }
        NAME(pack)
        ((cell *)shape->choices->words + block * shape->choices->block_words, share->chosen,
         shape->choices);
    }
}

static void NAME(portable)(const join_share *share) {
    NAME(work)(share);
}

WITH_AVX2 static void NAME(avx2)(const join_share *share) {
    NAME(work)(share);
}

#undef FORBIDDEN
#undef cell
#undef NAME
