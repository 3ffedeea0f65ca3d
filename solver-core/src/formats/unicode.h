/* Bytes to text, through ICU. */
#pragma once

#include "dcop/error.h"

#include <stddef.h>

typedef struct {
    char *data; /* ends with a NUL; the caller frees it */
    size_t size;
} dcop_text;

/* Replaces the bytes by composed UTF-8, or leaves them and fails. They are UTF-16 or UTF-32, or
 * else UTF-8 in which any stray byte is Windows-1252, which covers whole files of that or of
 * Latin-1. */
bool dcop_unicode_decode(const char *path, dcop_text *text, dcop_error *error);
bool dcop_is_utf8(const char *text);
