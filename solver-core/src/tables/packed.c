#include "tables/packed.h"

#include "base/vector.h"

#include <assert.h>

dcop_packing dcop_packing_for(const void *cells, int cell_bytes, size_t count) {
    uint64_t forbidden = dcop_cell_forbidden(cell_bytes);
    dcop_packing packing = {.least = forbidden};
    uint64_t most = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t cell = dcop_cell_get(cells, cell_bytes, i);
        packing.least = DCOP_MIN(packing.least, cell);
        packing.forbids |= cell == forbidden;
        most = cell != forbidden && cell > most ? cell : most;
    }
    uint64_t largest_code = packing.least == forbidden ? 0 : most - packing.least + packing.forbids;
    packing.bits = largest_code ? 64 - __builtin_clzll(largest_code) : 0;
    packing.bytes = DCOP_PACKED_HEAD_BYTES + (count * packing.bits + 7) / 8;
    return packing;
}

static void put_bits(uint8_t *bytes, size_t position, uint64_t code) {
    bytes += position / 8;
    if (code) {
        *bytes++ |= (uint8_t)(code << position % 8);
    }
    for (code >>= 8 - position % 8; code; code >>= 8) {
        *bytes++ = (uint8_t)code;
    }
}

/* Bits above the first `count` are rubbish. */
static uint64_t get_bits(const uint8_t *bytes, size_t position, int count) {
    bytes += position / 8;
    uint64_t code = count ? *bytes++ >> position % 8 : 0;
    for (int got = 8 - (int)(position % 8); got < count; got += 8) {
        code |= (uint64_t)*bytes++ << got;
    }
    return code;
}

void dcop_pack(const void *cells, int cell_bytes, size_t count, dcop_packing packing,
               uint8_t *encoding) {
    uint64_t forbidden = dcop_cell_forbidden(cell_bytes);
    assert(packing.bits < 64); /* finite cells lie in the lower half of their range */
    uint64_t all_ones = (UINT64_C(1) << packing.bits) - 1;
    encoding[0] = (uint8_t)packing.bits;
    encoding[1] = packing.forbids;
    put_bits(encoding + 2, 0, packing.least);
    for (size_t i = 0; i < count; i++) {
        uint64_t cell = dcop_cell_get(cells, cell_bytes, i);
        put_bits(encoding + DCOP_PACKED_HEAD_BYTES, i * packing.bits,
                 cell == forbidden ? all_ones : cell - packing.least);
    }
}

void dcop_unpack(const uint8_t *encoding, int cell_bytes, size_t count, void *cells) {
    int bits = encoding[0];
    uint64_t all_ones = (UINT64_C(1) << bits) - 1;
    uint64_t least = get_bits(encoding + 2, 0, 64);
    for (size_t i = 0; i < count; i++) {
        uint64_t code = get_bits(encoding + DCOP_PACKED_HEAD_BYTES, i * bits, bits) & all_ones;
        bool forbidden = encoding[1] && code == all_ones;
        dcop_cell_set(cells, cell_bytes, i,
                      forbidden ? dcop_cell_forbidden(cell_bytes) : least + code);
    }
}
