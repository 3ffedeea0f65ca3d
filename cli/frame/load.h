/* Loads the problem file or plugin that the command line names, and saves a problem. */
#pragma once

#include "frame/command.h"

/* Refuses a setting that is neither a problem file's nor in `tables`; then reads the first operand,
 * and tells the user its notes. */
dcop_problem *load_problem(const invocation *call, const dcop_option *const *tables, size_t count,
                           dcop_error *error);

bool load_plugin(const char *path, invocation *call, dcop_error *error);

/* Call it first, so that a faulty name is reported before any long work. */
bool check_output(const invocation *call, dcop_error *error);
/* Tells the user what the format could not carry. */
bool save_problem(const invocation *call, const dcop_problem *problem, dcop_error *error);
