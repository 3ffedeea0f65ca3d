#include "check.h"

#include "base/arena.h"
#include "base/random.h"
#include "base/vector.h"
#include "tables/join.h"
#include "tables/packed.h"

#include <string.h>

enum { MOST_AXES = 16, MOST_INPUTS = 40 };

static void *random_cells(dcop_arena *arena, dcop_random *random, int cell_bytes, size_t count,
                          uint64_t range) {
    void *cells = dcop_arena_alloc(arena, count, cell_bytes);
    for (size_t i = 0; i < count; i++) {
        uint64_t bits = dcop_random_bits(random);
        dcop_cell_set(cells, cell_bytes, i,
                      bits % 11 ? (bits >> 1) % range : dcop_cell_forbidden(cell_bytes));
    }
    return cells;
}

static dcop_join_input random_input(dcop_arena *arena, dcop_random *random, const dcop_join *join) {
    size_t *strides = DCOP_NEW(arena, size_t, join->axis_count + 1);
    double share = 1.3 * dcop_random_unit(random);
    bool reversed = dcop_random_below(random, 4) == 0;
    size_t count = 1;
    for (int i = 0; i <= join->axis_count; i++) {
        int axis = reversed ? join->axis_count - i : i;
        if (dcop_random_unit(random) < share) {
            strides[axis] = count;
            count *= (size_t)join->sizes[axis];
        }
    }
    /* As large as the cell allows, or so small that values tie. */
    uint64_t range = share < 0.3 ? 2 : dcop_cell_forbidden(join->cell_bytes) / join->input_count;
    return (dcop_join_input){random_cells(arena, random, join->cell_bytes, count, range), strides};
}

static uint64_t plain_sum(const dcop_join *join, size_t index, int value) {
    uint64_t forbidden = dcop_cell_forbidden(join->cell_bytes);
    uint64_t sum = 0;
    for (int i = 0; i < join->input_count; i++) {
        size_t offset = value * join->inputs[i].strides[join->axis_count];
        size_t rest = index;
        for (int axis = 0; axis < join->axis_count; rest /= join->sizes[axis++]) {
            offset += rest % join->sizes[axis] * join->inputs[i].strides[axis];
        }
        uint64_t cell = dcop_cell_get(join->inputs[i].cells, join->cell_bytes, offset);
        if (cell == forbidden) {
            return forbidden;
        }
        sum += cell;
    }
    return sum;
}

static void check_join(const dcop_join *join, size_t cells, dcop_arena *arena) {
    dcop_choices choices = dcop_join_choices(join);
    choices.words = dcop_arena_alloc(arena, choices.bytes, 1);
    void *result = dcop_arena_alloc(arena, cells, join->cell_bytes);
    CHECK(dcop_join_run(join, result, &choices));
    for (size_t index = 0; index < cells; index += 1 + cells / 3001) {
        int best = 0;
        for (int value = 1; value < join->value_count; value++) {
            best = plain_sum(join, index, value) < plain_sum(join, index, best) ? value : best;
        }
        CHECK_EQUAL(dcop_cell_get(result, join->cell_bytes, index), plain_sum(join, index, best));
        CHECK_EQUAL(dcop_choice_at(&choices, index), best);
    }
}

TEST(every_path_agrees_with_a_plain_loop) {
    for (int seed = 0; seed < 90; seed++) {
        test_case("seed %d", seed);
        dcop_arena arena = {0};
        dcop_random random = {(uint64_t)seed};
        int sizes[MOST_AXES + 1];
        dcop_join_input inputs[MOST_INPUTS];
        bool threaded = seed < 3;
        dcop_join join = {
            .cell_bytes = 2 << seed % 3, .sizes = sizes, .inputs = inputs, .threads = 3};
        join.value_count = threaded ? 16 : 1 + dcop_random_below(&random, 9);
        join.input_count = seed == 7 ? MOST_INPUTS : dcop_random_below(&random, 6);
        size_t wanted = threaded ? 400000 : (size_t)1 << dcop_random_below(&random, 16);
        size_t cells = 1;
        for (; cells < wanted && join.axis_count < MOST_AXES; cells *= sizes[join.axis_count++]) {
            sizes[join.axis_count] = 1 + dcop_random_below(&random, 5);
        }
        sizes[join.axis_count] = join.value_count;
        for (int i = 0; i < join.input_count; i++) {
            inputs[i] = random_input(&arena, &random, &join);
        }
        check_join(&join, cells, &arena);
        join.portable = true;
        check_join(&join, cells, &arena);
        dcop_arena_free(&arena);
    }
}

TEST(a_packed_table_decodes_to_itself) {
    for (int seed = 0; seed < 600; seed++) {
        test_case("seed %d", seed);
        dcop_arena arena = {0};
        dcop_random random = {(uint64_t)seed};
        int cell_bytes = 2 << seed % 3;
        size_t count = 1 + (size_t)dcop_random_below(&random, 30);
        uint64_t range =
            dcop_cell_forbidden(cell_bytes) >> dcop_random_below(&random, 8 * cell_bytes - 1);
        void *cells = random_cells(&arena, &random, cell_bytes, count, range);
        dcop_packing packing = dcop_packing_for(cells, cell_bytes, count);
        uint8_t *encoding = DCOP_NEW(&arena, uint8_t, packing.bytes);
        void *decoded = dcop_arena_alloc(&arena, count, cell_bytes);
        dcop_pack(cells, cell_bytes, count, packing, encoding);
        dcop_unpack(encoding, cell_bytes, count, decoded);
        CHECK(memcmp(cells, decoded, count * cell_bytes) == 0);
        dcop_arena_free(&arena);
    }
}

TEST(the_packed_encoding_is_as_documented) {
    const uint16_t cells[] = {300, 302, 0x7fff, 301, 300};
    const uint8_t wanted[] = {2, 1, 44, 1, 0, 0, 0, 0, 0, 0, 0x78, 0};
    uint8_t encoding[sizeof wanted] = {0};
    dcop_packing packing = dcop_packing_for(cells, 2, DCOP_COUNT(cells));
    CHECK_EQUAL(packing.bytes, sizeof wanted);
    dcop_pack(cells, 2, DCOP_COUNT(cells), packing, encoding);
    CHECK(memcmp(encoding, wanted, sizeof wanted) == 0);
}
