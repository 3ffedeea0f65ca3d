/* A subcommand, and the command line as it receives it. */
#ifndef CLI_FRAME_COMMAND_H
#define CLI_FRAME_COMMAND_H

#include "base/arena.h"
#include "base/settings.h"
#include "base/vector.h"
#include "dcop/agent.h"

typedef struct {
    DCOP_VECTOR(const char *) operands;
    dcop_settings flags;    /* by name, without dashes; one that takes no value has "" */
    dcop_settings settings; /* from --set, and from flags that stand for a setting */
    DCOP_VECTOR(const dcop_algorithm *) plugins; /* if there are any, they end with NULL */
    DCOP_VECTOR(const char *) plugin_paths;
    bool json;
    uint64_t seed;
    double memory_limit; /* bytes */
    double time_limit;   /* seconds, or 0 */
    double deadline;     /* in dcop_wall_seconds, or 0 */
    dcop_arena arena;
} invocation;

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
extern const command run_command;
extern const command merge_command;
extern const command query_command;
extern const command correlate_command;
extern const command report_command;
extern const command list_command;

const char *flag(const invocation *call, const char *name, const char *fallback);

/* Reads the arguments after the subcommand's name. Free the call even if this fails. */
bool parse_arguments(const command *chosen, int count, char **arguments, invocation *call,
                     dcop_error *error);
void free_invocation(invocation *call);
void print_command_help(const command *chosen);

/* Writes "dcopnet: KIND: text" to standard error, unless the text is NULL. */
void tell(const char *kind, const char *text);

/* Refuses a setting that is neither a problem file's nor in `tables`; then reads the first operand,
 * and tells the user its notes. */
dcop_problem *load_problem(const invocation *call, const dcop_option *const *tables, size_t count,
                           dcop_error *error);

bool load_plugin(const char *path, invocation *call, dcop_error *error);

#endif
