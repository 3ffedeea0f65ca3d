/* A table as its minimum plus bit-packed differences. The encoding is: one byte for the bits in
 * each difference; one that is 1 if the largest difference means "forbidden"; the minimum in eight
 * bytes; then the differences. Bits and bytes run from the least significant. */
#pragma once

#include "tables/cells.h"

enum { DCOP_PACKED_HEAD_BYTES = 10 };

typedef struct {
    uint64_t least;
    int bits;
    bool forbids;
    size_t bytes; /* of the whole encoding */
} dcop_packing;

dcop_packing dcop_packing_for(const void *cells, int cell_bytes, size_t count);
/* `encoding` has packing.bytes zeroed bytes. */
void dcop_pack(const void *cells, int cell_bytes, size_t count, dcop_packing packing,
               uint8_t *encoding);
void dcop_unpack(const uint8_t *encoding, int cell_bytes, size_t count, void *cells);
