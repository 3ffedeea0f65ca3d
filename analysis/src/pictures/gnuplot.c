/* Runs gnuplot, with files in memory for its three streams. */
#include "pictures/gnuplot.h"

#include "pictures/lettering.h"
#include "pictures/script.h"

#include <errno.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { STREAMS = 3 };

static bool run_gnuplot(FILE *const streams[STREAMS], dcop_error *error) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int i = 0; i < STREAMS; i++) {
        posix_spawn_file_actions_adddup2(&actions, fileno(streams[i]), i);
    }
    pid_t child;
    int status = 0;
    int cause = posix_spawnp(&child, "gnuplot", &actions, NULL,
                             (char *[]){"gnuplot", "--default-settings", NULL}, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (cause != 0) {
        return dcop_fail(error, DCOP_SYSTEM_FAULT,
                         "cannot start gnuplot (Debian's gnuplot-nox): %s", strerror(cause));
    }
    if (waitpid(child, &status, 0) == child && status == 0) {
        return true;
    }
    char complaint[512] = "";
    ssize_t size = pread(fileno(streams[STDERR_FILENO]), complaint, sizeof complaint - 1, 0);
    return dcop_fail(error, DCOP_SYSTEM_FAULT, "gnuplot failed: %s",
                     size > 0 ? complaint : "it gave no reason");
}

static void copy_svg(FILE *in, FILE *out) {
    char *line = NULL;
    for (size_t room = 0; getline(&line, &room, in) > 0;) {
        for (const char *c = line; *c; c++) {
            if (dcop_is_noncharacter(c)) {
                fputs(strncmp(c, DCOP_AMPERSAND_STAND_IN, 3) == 0 ? "&amp;" : "&gt;", out);
                c += 2;
            } else {
                fputc(*c, out);
            }
        }
    }
    free(line);
}

static void copy_pdf(FILE *in, FILE *out) {
    char block[4096];
    for (size_t size; (size = fread(block, 1, sizeof block, in)) > 0;) {
        fwrite(block, 1, size, out);
    }
}

bool dcop_write_plot(FILE *out, const void *what, dcop_error *error) {
    FILE *streams[STREAMS];
    bool ok = true;
    for (int i = 0; i < STREAMS; i++) {
        streams[i] = fdopen(memfd_create("gnuplot", MFD_CLOEXEC), "w+");
        ok = ok && (streams[i] ||
                    dcop_fail(error, DCOP_SYSTEM_FAULT, "cannot run gnuplot: %s", strerror(errno)));
    }
    ok = ok && dcop_write_plot_script(streams[STDIN_FILENO], what, error) &&
         ((fflush(streams[STDIN_FILENO]) == 0 && !ferror(streams[STDIN_FILENO])) ||
          dcop_fail_to_write("a plot", errno, error));
    if (ok) {
        rewind(streams[STDIN_FILENO]);
        ok = run_gnuplot(streams, error);
        /* gnuplot does not say when its output was cut off, but then no more of it can be written.
         */
        int plot = fileno(streams[STDOUT_FILENO]);
        off_t size = lseek(plot, 0, SEEK_END);
        if (ftruncate(plot, size + 1) != 0 || ftruncate(plot, size) != 0) {
            ok = dcop_fail_to_write("a plot", errno, error);
        }
        rewind(streams[STDOUT_FILENO]);
    }
    if (ok) {
        const dcop_plot *plot = what;
        (plot->pdf ? copy_pdf : copy_svg)(streams[STDOUT_FILENO], out);
    }
    for (int i = 0; i < STREAMS; i++) {
        if (streams[i]) {
            fclose(streams[i]);
        }
    }
    return ok;
}
