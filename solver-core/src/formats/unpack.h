#pragma once

#include "dcop/error.h"

#include <stddef.h>

/* The bytes of a plain, gzip, xz or lzma file, with a NUL after them; the caller frees them. NULL
 * on failure, which includes more than 1 GiB. */
char *dcop_unpack_file(const char *path, size_t *size, dcop_error *error);
