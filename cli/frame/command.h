/* The subcommands. Each is defined in its own file, and listed in main.c. */
#ifndef CLI_FRAME_COMMAND_H
#define CLI_FRAME_COMMAND_H

#include "frame/invocation.h"
#include "frame/tell.h"

typedef struct {
    const char *name, *operands, *summary;
    const char *flags; /* the names of those it takes, each between spaces: " json seed " */
    size_t least_operands, most_operands;
    bool limits_jobs; /* the limits are for each job, not for the command */
    bool runs_agents; /* which may use the whole memory limit themselves */
    bool (*run)(const invocation *call, dcop_error *error);
} command;

#define FILE_FLAGS " positions links owners objective colours set seed memory-limit time-limit "

extern const command solve_command;
extern const command replay_command;
extern const command tree_command;
extern const command info_command;
extern const command convert_command;
extern const command generate_command;
extern const command bound_command;
extern const command calibrate_command;
extern const command check_command;
extern const command run_command;
extern const command merge_command;
extern const command query_command;
extern const command correlate_command;
extern const command report_command;
extern const command reproduce_command;
extern const command list_command;

#endif
