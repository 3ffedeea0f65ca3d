/* Compresses what the store keeps whole: traces and input files. */
#pragma once

#include "dcop/error.h"

#include <stddef.h>

typedef struct {
    char *data; /* the caller frees it */
    size_t size;
} dcop_bytes;

/* Gives zlib's format, or a plain copy where that is no smaller, as SQLite's archives do. */
bool dcop_compress(const void *data, size_t size, dcop_bytes *packed, dcop_error *error);
/* `size` is that of the original, which gets a NUL after it. */
bool dcop_expand(const void *packed, size_t packed_size, size_t size, dcop_bytes *original,
                 dcop_error *error);
