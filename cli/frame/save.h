/* Writes a problem to the file of --output, for convert and generate. */
#ifndef CLI_FRAME_SAVE_H
#define CLI_FRAME_SAVE_H

#include "frame/command.h"

/* Call it first, so that a faulty name is reported before any long work. */
bool check_output(const invocation *call, dcop_error *error);
/* Tells the user what the format could not carry. */
bool save_problem(const invocation *call, const dcop_problem *problem, dcop_error *error);

#endif
