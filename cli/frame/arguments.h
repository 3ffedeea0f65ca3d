/* Every flag of every subcommand, and their parser. */
#ifndef CLI_FRAME_ARGUMENTS_H
#define CLI_FRAME_ARGUMENTS_H

#include "frame/command.h"

/* Reads the arguments after the subcommand's name. Free the call even if this fails. */
bool parse_arguments(const command *chosen, int count, char **arguments, invocation *call,
                     dcop_error *error);
void print_command_help(const command *chosen);

#endif
