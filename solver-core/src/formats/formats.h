/* Problem files, beyond dcop_problem_read. docs/files.md describes the formats. */
#ifndef DCOP_FORMATS_FORMATS_H
#define DCOP_FORMATS_FORMATS_H

#include "dcop/problem.h"

#include <stdio.h>

/* The settings that dcop_problem_read takes. It resolves them itself, and ignores other keys. */
extern const dcop_option dcop_file_options[];

/* What a format could not carry. Start from {0}. */
typedef struct {
    int count;
    char texts[8][256];
} dcop_warnings;

/* Fails unless the name ends in .json, .xml, .xcsp, .yaml, .yml or .wcsp, perhaps with .gz after
 * it, or is "-", for JSON on standard output. */
bool dcop_check_problem_path(const char *path, dcop_error *error);
/* Writes the file whole or not at all, in the format that its name ends in. */
bool dcop_problem_write(const dcop_problem *problem, const char *path, dcop_warnings *warnings,
                        dcop_error *error);
/* The same as wcsp to a stream, for toulbar2. */
bool dcop_problem_write_wcsp(const dcop_problem *problem, FILE *out, dcop_error *error);
/* Whether toulbar2's proofs hold for the problem: no cost is rounded, and no total is very large.
 */
bool dcop_wcsp_is_exact(const dcop_problem *problem);

#endif
