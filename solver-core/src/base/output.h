/* Writes a file whole or not at all. A name that ends in .gz is compressed, "-" is standard output,
 * and a device or a pipe is written to directly. */
#pragma once

#include "dcop/error.h"

#include <stdio.h>

/* A writer need not check its writes: the stream remembers a failure. */
typedef bool dcop_writer(FILE *out, const void *what, dcop_error *error);

bool dcop_write_file(const char *path, dcop_writer *write, const void *what, dcop_error *error);

/* For use before the work that an output is to hold: fails if the file cannot be made, or if it is
 * a database. */
bool dcop_check_output(const char *path, dcop_error *error);
/* Whether two paths lead to one regular file, which need not exist yet. */
bool dcop_is_same_file(const char *a, const char *b);
/* Sets the error from an errno, and is false. A full disk is called that. */
bool dcop_fail_to_write(const char *path, int cause, dcop_error *error);

bool dcop_ends_with(const char *text, const char *ending);
