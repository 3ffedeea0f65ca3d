/* Every flag of every subcommand, and their parser. */
#include "base/machine.h"
#include "base/nearest.h"
#include "base/units.h"
#include "formats/text.h"
#include "frame/command.h"
#include "frame/load.h"
#include "frame/outputs.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    const char *name, *value, *help; /* `value` is NULL if it takes none */
    bool is_setting;                 /* short for --set NAME=VALUE */
} flag_row;

static const flag_row flag_rows[] = {
    {"algorithm", "NAME", "default dpop; see 'dcopnet list algorithms'", false},
    {"tree", "NAME", "default min-fill; see 'dcopnet list trees'", false},
    {"network", "NAME", "default distance; see 'dcopnet list networks'", false},
    {"live", NULL, "run the agents live on the network, even where a replay is exact", false},
    {"replay", NULL, "replay wherever that is exact, as a campaign does, not only on ns3", false},
    {"clock", "counted|measured", "computation time from counted operations or the CPU clock",
     true},
    {"trace", "OUT", "write a trace (.gz compresses it)", false},
    {"dot", "OUT", "draw the tree for Graphviz", false},
    {"picture", "OUT.svg", "draw the layout with the tree", false},
    {"perfetto", "OUT.json", "write a timeline for ui.perfetto.dev", false},
    {"log", "OUT", "write what the agents log, with the simulated time; - is standard error",
     false},
    {"details", NULL, "add each agent's times, each message and the critical path", false},
    {"positions", "FILE",
     "agent,x,y in metres, agent,lat,lon, or ns-2; default: at random, from the seed", true},
    {"links", "FILE.csv", "a,b,ms: communication times, in place of distances", true},
    {"owners", "file|each", "who owns a variable: as the file says, or its own agent", true},
    {"objective", "min|max", "for formats that state none", true},
    {"colours", "K", "for graphs", true},
    {"agents", "N", "the number of agents", true},
    {"density", "P", "the share of pairs that are constrained", true},
    {"domain", "D", "the number of values of a variable", true},
    {"t-distance", "T", "the bound for t-distance optimality", true},
    {"k-size", "K", "the bound for k-size optimality", true},
    {"hosts", "FILE", "each device's ADDRESS[:PORT] and its agents; the first leads", true},
    {"key", "FILE", "default: the file 'key' beside the part", false},
    {"output", "OUT", "where to write (also -o)", false},
    {"db", "DB", "the SQLite database to fill", false},
    {"jobs", "N", "jobs at once; default: one for each core", false},
    {"shard", "I/N", "run only part I of N, from 1", false},
    {"dry-run", NULL, "show the jobs, and run nothing", false},
    {"retry-failed", NULL, "run failed jobs again", false},
    {"scenario", "NAME", "use only the runs of this scenario", false},
    {"where", "SQL", "use only the runs whose columns and settings meet this condition", false},
    {"by-agents", NULL, "keep each number of agents apart", false},
    {"at", "SECONDS,...",
     "the deadlines; default: 0.1, 1, 10 and 100 up to the budget, and the budget", false},
    {"format", "NAME", "table (default), csv, json, markdown or latex", false},
    {"columns", "NAME,...|all", "a table's columns; default in LaTeX: those that a paper prints",
     false},
    {"width", "column|page|CM", "8.5 cm, 17.5 cm or any; default: the first that has room", false},
    {"x", "NAME", "a column or a setting; default: time_ms, for the anytime curves", false},
    {"y", "NAME", "a column, a metric or gap_percent; default: value", false},
    {"by", "NAME", "a panel for each value of this column or setting", false},
    {"curve", "NAME", "draw this curve; give it once for each, in their order", false},
    {"no-bands", NULL, "leave out the 95% intervals", false},
    {"log-x", NULL, "a logarithmic x axis", false},
    {"log-y", NULL, "a logarithmic y axis", false},
    {"x-range", "LOW:HIGH", "either end may be left out", false},
    {"y-range", "LOW:HIGH", "the same", false},
    {"title", "TEXT", "default: none", false},
    {"x-title", "TEXT", "default: from the name", false},
    {"y-title", "TEXT", "the same", false},
    {"relative", NULL, "plot quality as the distance from the optimum", false},
    {"figures", "DIR",
     "also write each plot there as SVG and PDF, and each table as CSV, Markdown and LaTeX", false},
    {"plugin", "FILE", "load an algorithm of your own, from a .so or a .py", false},
    {"expect", "ROLE:ID,...", "refuse input files with other contents than a stored run's", false},
    {"run-stored-code", NULL,
     "run the plugin that the database holds, which can do all that you can", false},
    {"set", "KEY=VALUE", "a setting; see 'dcopnet list settings'", false},
    {"seed", "N", "default 1", false},
    {"memory-limit", "SIZE", "such as 4G; default: half of the machine's memory", false},
    {"time-limit", "TIME", "wall time, such as 30s or 10m; default: none", false},
    {"json", NULL, "print one JSON object", false}};

void print_command_help(const command *chosen) {
    printf("usage: dcopnet %s %s [OPTION]...\n\n%s.\n\n", chosen->name, chosen->operands,
           chosen->summary);
    for (const flag_row *row = flag_rows; row < flag_rows + DCOP_COUNT(flag_rows); row++) {
        if (dcop_is_among(row->name, chosen->flags)) {
            int width = printf("  --%s %s", row->name, row->value ? row->value : "");
            printf("%*s%s\n", 28 - width, "", row->help);
        }
    }
}

static const flag_row *find_flag(const command *chosen, const char *argument, dcop_error *error) {
    char name[64];
    const char *start = strcmp(argument, "-o") == 0 ? "output" : argument + strspn(argument, "-");
    snprintf(name, sizeof name, "%.*s", (int)strcspn(start, "="), start);
    dcop_nearest nearest = {.typed = name};
    dcop_nearest_offer(&nearest, "help");
    for (const flag_row *row = flag_rows; row < flag_rows + DCOP_COUNT(flag_rows); row++) {
        if (dcop_is_among(row->name, chosen->flags) && dcop_nearest_offer(&nearest, row->name)) {
            return row;
        }
    }
    dcop_error_set(error, DCOP_BAD_USAGE, "%s has no option %s; %s--%s", chosen->name, argument,
                   nearest.best ? "the nearest is " : "see ", nearest.best ? nearest.best : "help");
    return NULL;
}

static bool take_flag(const flag_row *row, const char *value, invocation *call, dcop_error *error) {
    if (!value != !row->value) {
        return dcop_fail(error, DCOP_BAD_USAGE, "--%s %s %s", row->name,
                         value ? "takes no" : "needs", value ? "value" : row->value);
    }
    if (value && strcmp(row->name, "set") == 0) {
        return dcop_settings_parse(&call->settings, value, error);
    }
    if (value && strcmp(row->name, "plugin") == 0) {
        bool ok = load_plugin(value, call, error);
        if (!ok && flag(call, "expect", NULL)) {
            point_to_reproduce(error);
        }
        return ok;
    }
    if (value && strcmp(row->name, "curve") == 0) {
        value = dcop_join_texts(&call->arena, flag(call, "curve", ""), "\n", value);
    }
    if (value && strcmp(row->name, "where") == 0 && flag(call, "where", NULL)) {
        return dcop_fail(error, DCOP_BAD_USAGE,
                         "--where is given twice; join the conditions with AND");
    }
    return dcop_settings_set(row->is_setting ? &call->settings : &call->flags, row->name,
                             value ? value : "", error);
}

static bool read_common_flags(invocation *call, dcop_error *error) {
    int64_t seed;
    const char *text = flag(call, "seed", "1");
    if (!dcop_parse_integer(text, &seed) || seed < 0) {
        return dcop_fail(error, DCOP_BAD_USAGE, "--seed must be a whole number from 0, not '%s'",
                         text);
    }
    call->seed = (uint64_t)seed;
    call->json = flag(call, "json", NULL);
    call->memory_limit = dcop_machine_memory() / 2;
    text = flag(call, "memory-limit", NULL);
    if (text && !dcop_parse_size(text, &call->memory_limit)) {
        return dcop_fail(error, DCOP_BAD_USAGE,
                         "--memory-limit must be a size such as 4G, not '%s'", text);
    }
    text = flag(call, "time-limit", NULL);
    if (text && !dcop_parse_duration(text, &call->time_limit)) {
        return dcop_fail(error, DCOP_BAD_USAGE, "--time-limit must be a time such as 30s, not '%s'",
                         text);
    }
    call->deadline = text ? dcop_wall_seconds() + call->time_limit : 0;
    return true;
}

bool parse_arguments(const command *chosen, int count, char **arguments, invocation *call,
                     dcop_error *error) {
    bool flags_ended = false;
    for (int i = 0; i < count; i++) {
        const char *argument = arguments[i];
        if (!flags_ended && strcmp(argument, "--") == 0) {
            flags_ended = true;
        } else if (flags_ended || argument[0] != '-' || argument[1] == '\0' ||
                   strncmp(argument, "-- ", 3) == 0) { /* the last is SQL's comment */
            if (!DCOP_PUSH(&call->operands, argument)) {
                return dcop_fail_memory(error);
            }
        } else {
            const flag_row *row = find_flag(chosen, argument, error);
            const char *equals = strchr(argument, '=');
            const char *value = equals ? equals + 1 : NULL;
            /* In "--trace --json" a value is missing; it is not a file of that name. */
            if (row && row->value && !value && i + 1 < count &&
                strncmp(arguments[i + 1], "--", 2) != 0) {
                value = arguments[++i];
            }
            if (!row || !take_flag(row, value, call, error)) {
                return false;
            }
        }
    }
    if (call->operands.count < chosen->operand_count.least ||
        call->operands.count > chosen->operand_count.most) {
        return dcop_fail(error, DCOP_BAD_USAGE, "usage: dcopnet %s %s [OPTION]...", chosen->name,
                         chosen->operands);
    }
    return read_common_flags(call, error);
}
