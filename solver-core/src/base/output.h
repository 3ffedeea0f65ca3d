/* Writes a file whole or not at all. A name that ends in .gz is compressed, "-" is standard output,
 * and a device or a pipe is written to directly. */
#ifndef DCOP_BASE_OUTPUT_H
#define DCOP_BASE_OUTPUT_H

#include "dcop/error.h"

#include <stdio.h>

/* A writer need not check its writes: the stream remembers a failure. */
typedef bool dcop_writer(FILE *out, const void *what, dcop_error *error);

bool dcop_write_file(const char *path, dcop_writer *write, const void *what, dcop_error *error);

bool dcop_ends_with(const char *text, const char *ending);

#endif
