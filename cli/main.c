#include "base/machine.h"
#include "base/nearest.h"
#include "base/output.h"
#include "base/units.h"
#include "frame/command.h"
#include "frame/outputs.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { EXIT_ANSWER, EXIT_FAULT, EXIT_USAGE };

static const command *const commands[] = {
    &solve_command,    &replay_command,    &tree_command,  &info_command,   &convert_command,
    &generate_command, &calibrate_command, &bound_command, &run_command,    &merge_command,
    &query_command,    &correlate_command, &plot_command,  &report_command, &reproduce_command,
    &check_command,    &list_command,      &split_command, &agent_command,
};

static void print_overview(FILE *out) {
    fputs("dcopnet: how long DCOP algorithms take when their agents talk over a radio\n\n"
          "usage: dcopnet COMMAND [ARGUMENT]...\n\n",
          out);
    for (size_t i = 0; i < DCOP_COUNT(commands); i++) {
        fprintf(out, "  %-10s %s\n", commands[i]->name, commands[i]->summary);
    }
    fputs("\n'dcopnet COMMAND --help' lists a command's options.\n", out);
}

static const char *volatile last_words;

static void give_up(int signal_number) {
    (void)signal_number;
    ssize_t written = write(STDERR_FILENO, last_words, strlen(last_words));
    (void)written;
    _exit(EXIT_FAULT);
}

/* Agents stop by themselves at the deadline. This ends what cannot: a parser, or a join. */
static void enforce_time_limit(double seconds) {
    /* On a terminal, the error takes the place of the progress line. */
    last_words = isatty(STDERR_FILENO) ? "\r\033[Kdcopnet: error: stopped at the --time-limit\n"
                                       : "dcopnet: error: stopped at the --time-limit\n";
    signal(SIGALRM, give_up);
    alarm((unsigned)fmin(ceil(seconds * 1.05) + 1, 1e9));
}

/* Agents count their memory, and fail with advice. This holds what does not: a reader, a generator,
 * a planner, GLPK. A command that runs agents also needs room for a stack on each core. */
static bool run_within_memory(const command *chosen, const invocation *call, dcop_error *error) {
    const double program_bytes = 16 << 20, stack_bytes = 8 << 20;
    double spare = chosen->runs_agents ? DCOP_UNCOUNTED_BYTES + dcop_core_count() * stack_bytes
                                       : program_bytes;
    dcop_hold_memory_to(call->memory_limit + spare);
    if (chosen->run(call, error)) {
        return true;
    }
    if (error->fault == DCOP_OUT_OF_MEMORY && !strstr(error->message, "limit")) {
        dcop_error cause = *error;
        dcop_error_set(error, cause.fault, "%s; the --memory-limit is %s", cause.message,
                       dcop_size_label(call->memory_limit).text);
    }
    return false;
}

static bool is_help(const char *argument) {
    return strcmp(argument, "--help") == 0 || strcmp(argument, "-h") == 0;
}

static bool dispatch(const char *name, int count, char **arguments, dcop_error *error) {
    dcop_nearest nearest = {.typed = name};
    const command *chosen = NULL;
    for (size_t i = 0; !chosen && i < DCOP_COUNT(commands); i++) {
        chosen = dcop_nearest_offer(&nearest, commands[i]->name) ? commands[i] : NULL;
    }
    if (!chosen) {
        dcop_nearest_refuse(&nearest, "command", error);
        return false;
    }
    for (int i = 0; i < count; i++) {
        if (is_help(arguments[i])) {
            print_command_help(chosen);
            return true;
        }
    }
    invocation call = {0};
    bool ok = parse_arguments(chosen, count, arguments, &call, error) &&
              check_expected_files(&call, error) &&
              (chosen->writes_folder || check_outputs(&call, error));
    if (ok && call.time_limit > 0 && !chosen->limits_jobs) {
        enforce_time_limit(call.time_limit);
    }
    bool limited = strstr(chosen->flags, " memory-limit ") && !chosen->limits_jobs;
    ok = ok && (limited ? run_within_memory(chosen, &call, error) : chosen->run(&call, error));
    free_invocation(&call);
    return ok;
}

int main(int argc, char **argv) {
    dcop_error error = {0};
    bool ok = true;
    signal(SIGXFSZ, SIG_IGN); /* so that a write past `ulimit -f` fails like one to a full disk */
    if (argc < 2) {
        print_overview(stderr);
        return EXIT_USAGE;
    }
    if (is_help(argv[1]) || strcmp(argv[1], "help") == 0) {
        print_overview(stdout);
    } else if (strcmp(argv[1], "--version") == 0) {
        puts("dcopnet " DCOP_VERSION);
    } else {
        ok = dispatch(argv[1], argc - 2, argv + 2, &error);
    }
    if ((fflush(stdout) != 0 || ferror(stdout)) && ok) {
        ok = dcop_fail_to_write("the output", errno, &error);
    }
    if (!ok) {
        tell("error", error.message);
        return error.fault == DCOP_BAD_USAGE ? EXIT_USAGE : EXIT_FAULT;
    }
    return EXIT_ANSWER;
}
