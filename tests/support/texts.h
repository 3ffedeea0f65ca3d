/* Problems from the text of a file. */
#pragma once

#include "dcop/problem.h"

/* The file is named "input". `how` is settings, as words "KEY=VALUE". */
dcop_problem *try_text(const char *text, const char *how, dcop_error *error);
/* The least cost in the file's own units, or "infeasible". */
void check_optimum(const char *text, const char *wanted);
void check_refusal(const char *text, const char *how, const char *part);
