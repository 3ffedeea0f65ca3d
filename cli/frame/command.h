/* The subcommands, with their parser. Each is defined in its own file, and listed in main.c. */
#pragma once

#include "frame/invocation.h"

typedef struct {
    const char *name, *operands, *summary;
    const char *flags; /* the names of the flags that it takes, each between spaces */
    struct {
        size_t least, most;
    } operand_count;
    bool limits_jobs;   /* the limits are for each job, not for the command */
    bool runs_agents;   /* it runs agents, which may use the whole memory limit themselves */
    bool writes_folder; /* --output names a folder, which the command checks itself */
    bool (*run)(const invocation *call, dcop_error *error);
} command;

#define FILE_FLAGS " positions links owners objective colours set seed memory-limit time-limit "

extern const command solve_command, agent_command, replay_command, tree_command, info_command,
    convert_command, generate_command, bound_command, calibrate_command, check_command, run_command,
    merge_command, query_command, correlate_command, report_command, reproduce_command,
    list_command;
extern const command split_command, plot_command;

/* Writes "dcopnet: KIND: text" to standard error, unless the text is NULL. */
void tell(const char *kind, const char *text);

/* Reads the arguments after the subcommand's name. Free the call even if this fails. */
bool parse_arguments(const command *chosen, int count, char **arguments, invocation *call,
                     dcop_error *error);
void print_command_help(const command *chosen);
