/* Loads what the command line names: a problem file, or a plugin. */
#ifndef CLI_FRAME_LOAD_H
#define CLI_FRAME_LOAD_H

#include "frame/invocation.h"

/* Refuses a setting that is neither a problem file's nor in `tables`; then reads the first operand,
 * and tells the user its notes. */
dcop_problem *load_problem(const invocation *call, const dcop_option *const *tables, size_t count,
                           dcop_error *error);

bool load_plugin(const char *path, invocation *call, dcop_error *error);

#endif
