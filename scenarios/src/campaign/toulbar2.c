/* Only toulbar2's assignment and its word that there is no better are taken. The cost is our own.
 */
#include "campaign/toulbar2.h"

#include "formats/formats.h"
#include "formats/text.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define PROGRAM "toulbar2"

bool dcop_has_toulbar2(void) {
    const char *folders = getenv("PATH");
    for (const char *folder = folders ? folders : ""; *folder; folder += *folder == ':') {
        char path[PATH_MAX];
        int length = (int)strcspn(folder, ":");
        snprintf(path, sizeof path, "%.*s/" PROGRAM, length, folder);
        if (length > 0 && access(path, X_OK) == 0) {
            return true;
        }
        folder += length;
    }
    return false;
}

/* It dies with the job. Ctrl-C must not reach it, since it would end as if its budget were spent.
 */
static bool run_toulbar2(FILE *input, FILE *output, int64_t backtracks, dcop_error *error) {
    char budget[32];
    snprintf(budget, sizeof budget, "-bt=%" PRId64, backtracks);
    pid_t job = getpid(), child = fork();
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        setpgid(0, 0);
        if (getppid() == job && dup2(fileno(input), STDIN_FILENO) >= 0 &&
            dup2(fileno(output), STDOUT_FILENO) >= 0 && dup2(fileno(output), STDERR_FILENO) >= 0) {
            execlp(PROGRAM, PROGRAM, "--stdin=wcsp", "-s", budget, (char *)NULL);
        }
        _exit(EXIT_FAILURE);
    }
    int status = 0;
    if (child < 0 || waitpid(child, &status, 0) != child) {
        return dcop_fail(error, DCOP_SYSTEM_FAULT, "cannot run " PROGRAM ": %s", strerror(errno));
    }
    return status == 0 || dcop_fail(error, DCOP_SYSTEM_FAULT, PROGRAM " %s",
                                    WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "failed");
}

/* DCOP_FORBIDDEN unless the line is a value for each variable, and they are feasible. */
static dcop_cost cost_of_line(const dcop_problem *problem, char *line, int *assignment) {
    for (int v = 0; v < problem->variable_count; v++) {
        const char *word = dcop_cut_word(&line);
        int64_t value;
        if (!word || !dcop_parse_integer(word, &value) || value < 0 ||
            value >= problem->variables[v].domain->size) {
            return DCOP_FORBIDDEN;
        }
        assignment[v] = (int)value;
    }
    return dcop_cut_word(&line) ? DCOP_FORBIDDEN : dcop_problem_cost(problem, assignment);
}

/* toulbar2 also says "No solution" when its budget ends before the first, which shows in its count
 * of backtracks. */
static bool proves_infeasible(const char *line, int64_t backtracks) {
    static const char after_search[] = "No solution in ";
    return dcop_starts_with(line, "No solution found by initial propagation") ||
           (dcop_starts_with(line, after_search) &&
            strtoll(line + strlen(after_search), NULL, 10) < backtracks);
}

/* Each better assignment follows a line that announces it. */
static bool read_output(const dcop_problem *problem, FILE *output, int64_t backtracks,
                        dcop_finding *finding, dcop_error *error) {
    int *assignment = calloc((size_t)problem->variable_count + 1, sizeof *assignment);
    *finding = (dcop_finding){PROGRAM, DCOP_STOPPED, DCOP_FORBIDDEN};
    bool is_announced = false, has_any = false;
    char *line = NULL;
    for (size_t room = 0; assignment && getline(&line, &room, output) > 0;) {
        if (is_announced) {
            finding->cost = cost_of_line(problem, line, assignment);
        } else if (dcop_starts_with(line, "Optimum: ") && finding->cost != DCOP_FORBIDDEN) {
            finding->status = DCOP_OPTIMAL;
        } else if (!has_any && proves_infeasible(line, backtracks)) {
            finding->status = DCOP_INFEASIBLE;
        }
        is_announced = dcop_starts_with(line, "New solution: ");
        has_any |= is_announced;
    }
    bool ok = assignment || dcop_fail_memory(error);
    free(line);
    free(assignment);
    return ok;
}

bool dcop_ask_toulbar2(const dcop_problem *problem, int64_t backtracks, dcop_finding *finding,
                       dcop_error *error) {
    if (!dcop_wcsp_is_exact(problem)) {
        return true;
    }
    FILE *input = fdopen(memfd_create("problem", MFD_CLOEXEC), "w+");
    FILE *output = fdopen(memfd_create("answer", MFD_CLOEXEC), "w+");
    bool ok = (input && output) ||
              dcop_fail(error, DCOP_SYSTEM_FAULT, "cannot run " PROGRAM ": %s", strerror(errno));
    ok = ok && dcop_problem_write_wcsp(problem, input, error) &&
         ((fflush(input) == 0 && !ferror(input)) || dcop_fail_memory(error));
    if (ok) {
        rewind(input);
        ok = run_toulbar2(input, output, backtracks, error);
        rewind(output);
    }
    ok = ok && read_output(problem, output, backtracks, finding, error);
    if (input) {
        fclose(input);
    }
    if (output) {
        fclose(output);
    }
    return ok;
}
