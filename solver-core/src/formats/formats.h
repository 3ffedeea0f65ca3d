/* Problem files, beyond dcop_problem_read. docs/files.md describes the formats. */
#ifndef DCOP_FORMATS_FORMATS_H
#define DCOP_FORMATS_FORMATS_H

#include "dcop/problem.h"

/* The settings that dcop_problem_read takes. It resolves them itself, and ignores other keys. */
extern const dcop_option dcop_file_options[];

#endif
