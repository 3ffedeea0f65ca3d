#include "store/compress.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

bool dcop_compress(const void *data, size_t size, dcop_bytes *packed, dcop_error *error) {
    uLongf packed_size = compressBound(size);
    packed->data = malloc(packed_size);
    if (!packed->data ||
        compress2((Bytef *)packed->data, &packed_size, data, size, Z_BEST_SPEED) != Z_OK) {
        return dcop_fail_memory(error);
    }
    packed->size = packed_size < size ? packed_size : size;
    if (packed->size == size) {
        memcpy(packed->data, data, size);
    }
    return true;
}

bool dcop_expand(const void *packed, size_t packed_size, size_t size, dcop_bytes *original,
                 dcop_error *error) {
    *original = (dcop_bytes){size + 1 > 0 ? calloc(size + 1, 1) : NULL, size};
    if (!original->data) {
        return dcop_fail_memory(error);
    }
    if (packed_size == size) {
        memcpy(original->data, size ? packed : "", size);
        return true;
    }
    uLongf unpacked_size = size;
    return (uncompress((Bytef *)original->data, &unpacked_size, packed, packed_size) == Z_OK &&
            unpacked_size == size) ||
           dcop_fail(error, DCOP_BAD_INPUT, "the database's copy is damaged");
}
