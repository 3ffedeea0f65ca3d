#include "campaign/child.h"

#include "base/machine.h"
#include "base/units.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    DIED_OF_CAUSE = 99,   /* the output ends with a NUL and the cause */
    FIRST_EXIT_CODE = 100 /* plus the fault; an exit() from a plugin is something else */
};

static int own_output = -1; /* in a job's process */

static void confine(const dcop_child *child, pid_t parent) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent) {
        _exit(EXIT_FAILURE);
    }
    /* Ctrl-C reaches the whole process group, but is no fault of the job's. The parent ends it. */
    signal(SIGINT, SIG_IGN);
    signal(SIGTERM, SIG_IGN);
    signal(SIGHUP, SIG_IGN);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0});
    dcop_hold_memory_to(child->memory_limit + DCOP_UNCOUNTED_BYTES);
    if (child->time_limit > 0) {
        double seconds = fmin(child->time_limit, 1e9) + 1e-6;
        struct itimerval timer = {
            .it_value = {(time_t)seconds, (suseconds_t)(fmod(seconds, 1) * 1e6)}};
        signal(SIGALRM, SIG_DFL);
        setitimer(ITIMER_REAL, &timer, NULL);
    }
}

bool dcop_child_start(dcop_child *child, const dcop_task *task, int private_file,
                      dcop_error *error) {
    pid_t parent = getpid();
    child->started = dcop_wall_seconds();
    child->output = memfd_create("rows", MFD_CLOEXEC);
    pid_t pid = child->output < 0 ? -1 : fork();
    if (pid < 0) {
        dcop_error_set(error, DCOP_SYSTEM_FAULT, "cannot start a job: %s", strerror(errno));
        close(child->output);
        return false;
    }
    if (pid == 0) {
        close(private_file);
        confine(child, parent);
        own_output = child->output;
        FILE *out = fdopen(child->output, "w");
        dcop_fault fault = out ? dcop_work(task, child->memory_limit, out) : DCOP_OUT_OF_MEMORY;
        _exit(FIRST_EXIT_CODE + (int)(out && ferror(out) ? DCOP_OUT_OF_MEMORY : fault));
    }
    child->pid = pid;
    return true;
}

void dcop_child_die_of(const char *cause) {
    if (own_output >= 0) {
        bool told = write(own_output, "", 1) == 1 && write(own_output, cause, strlen(cause)) > 0;
        _exit(told ? DIED_OF_CAUSE : EXIT_FAILURE);
    }
}

static void explain(const dcop_child *child, int status, dcop_child_end *end) {
    int code = WIFEXITED(status) ? WEXITSTATUS(status) - FIRST_EXIT_CODE : -1;
    end->fault = DCOP_SYSTEM_FAULT;
    bool has_cause = WIFEXITED(status) && WEXITSTATUS(status) == DIED_OF_CAUSE && end->rows;
    const char *mark = has_cause ? memrchr(end->rows, '\0', end->size) : NULL;
    if (mark) {
        int length = (int)(end->rows + end->size - (mark + 1));
        snprintf(end->cause, sizeof end->cause, "%.*s", length, mark + 1);
        end->size = (size_t)(mark - end->rows);
    } else if (code >= DCOP_NO_FAULT && code <= DCOP_SYSTEM_FAULT) {
        end->fault = (dcop_fault)code;
        snprintf(end->cause, sizeof end->cause, "the job could not hand over its results");
    } else if (WIFEXITED(status)) {
        snprintf(end->cause, sizeof end->cause, "the job exited with status %d",
                 WEXITSTATUS(status));
    } else if (WTERMSIG(status) == SIGALRM) {
        end->fault = DCOP_OUT_OF_TIME;
        snprintf(end->cause, sizeof end->cause, "it passed the time limit of %s",
                 dcop_duration_label(child->time_limit).text);
    } else {
        snprintf(end->cause, sizeof end->cause, "the job died of signal %d (%s)", WTERMSIG(status),
                 strsignal(WTERMSIG(status)));
    }
}

bool dcop_child_ended(dcop_child *child, dcop_child_end *end) {
    int status;
    if (waitpid(child->pid, &status, WNOHANG) != child->pid) {
        return false;
    }
    *end = (dcop_child_end){.seconds = dcop_wall_seconds() - child->started};
    off_t size = lseek(child->output, 0, SEEK_END);
    end->size = size > 0 ? (size_t)size : 0;
    end->rows = malloc(end->size + 1);
    if (end->rows && pread(child->output, end->rows, end->size, 0) != size) {
        free(end->rows);
        end->rows = NULL;
    }
    explain(child, status, end);
    close(child->output);
    child->pid = 0;
    return true;
}

void dcop_child_kill(dcop_child *child) {
    if (child->pid > 0) {
        kill(child->pid, SIGKILL);
        waitpid(child->pid, NULL, 0);
        close(child->output);
        child->pid = 0;
    }
}
