#include "base/output.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum { DRAFT_SIZE = PATH_MAX + 32, MOST_LINKS = 40 };

bool dcop_ends_with(const char *text, const char *ending) {
    size_t length = strlen(text);
    return length >= strlen(ending) && strcasecmp(text + length - strlen(ending), ending) == 0;
}

bool dcop_fail_to_write(const char *path, int cause, dcop_error *error) {
    const char *plainly = cause == ENOSPC || cause == EDQUOT ? "the disk is full: "
                          : cause == EFBIG ? "the disk is full, or files are limited in size: "
                                           : "";
    return dcop_fail(error, DCOP_SYSTEM_FAULT, "cannot write %s: %s%s", path, plainly,
                     strerror(cause));
}

static bool refuse(const char *path, dcop_error *error) {
    return dcop_fail_to_write(path, errno, error);
}

/* A stream says that a write has failed, but not why, so this keeps the first cause. */
typedef struct {
    gzFile file;
    int cause;
} destination;

static ssize_t write_bytes(void *cookie, const char *bytes, size_t size) {
    destination *to = cookie;
    size_t written = to->cause ? 0 : gzfwrite(bytes, 1, size, to->file);
    if (written < size && !to->cause) {
        to->cause = errno ? errno : EIO;
    }
    return (ssize_t)written;
}

/* Writes to the file `place`. `path` is the name that the user gave, which decides whether to
 * compress, and is the one in messages. */
static bool write_to(const char *place, const char *path, dcop_writer *write, const void *what,
                     dcop_error *error) {
    /* With T, zlib writes the bytes as they are. */
    destination to = {gzopen(place, dcop_ends_with(path, ".gz") ? "wbe" : "wbeT"), 0};
    if (!to.file) {
        return refuse(path, error);
    }
    FILE *out = fopencookie(&to, "w", (cookie_io_functions_t){.write = write_bytes});
    bool ok = out ? write(out, what, error) : dcop_fail_memory(error);
    if (out) {
        fclose(out);
    }
    if (gzclose(to.file) != Z_OK && !to.cause) {
        to.cause = errno ? errno : EIO;
    }
    return to.cause ? dcop_fail_to_write(path, to.cause, error) : ok;
}

/* Only a regular file is looked into, since reading from a pipe would block. */
static bool is_database(const char *path) {
    static const char mark[] = "SQLite format 3";
    char start[sizeof mark] = "";
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "re") : NULL;
    bool found =
        file && fread(start, sizeof start, 1, file) == 1 && memcmp(start, mark, sizeof mark) == 0;
    if (file) {
        fclose(file);
    }
    return found;
}

/* Refuses to overwrite a database, or one of the journal files that SQLite keeps beside it and that
 * may hold its newest rows. `place` is `path` with its links followed. */
static bool check_not_database(const char *place, const char *path, dcop_error *error) {
    char owner[PATH_MAX];
    bool beside = dcop_ends_with(place, "-wal") || dcop_ends_with(place, "-shm") ||
                  dcop_ends_with(place, "-journal");
    snprintf(owner, sizeof owner, "%.*s", beside ? (int)(strrchr(place, '-') - place) : 0, place);
    return !(is_database(place) || is_database(owner)) ||
           dcop_fail(error, DCOP_BAD_USAGE, "%s would overwrite a database", path);
}

/* An output is written under this name and then renamed, so that it is whole or absent. */
static void name_draft(const char *path, char draft[DRAFT_SIZE]) {
    snprintf(draft, DRAFT_SIZE, "%s.%d.part", path, (int)getpid());
}

/* Where a write to the path would land. Unlike realpath, this follows a link to a file that does
 * not exist yet. */
static bool follow_links(const char *path, char place[PATH_MAX]) {
    char target[PATH_MAX];
    snprintf(place, PATH_MAX, "%s", path);
    for (int links = 0; links < MOST_LINKS; links++) {
        ssize_t length = readlink(place, target, sizeof target);
        if (length <= 0) {
            return true;
        }
        const char *slash = strrchr(place, '/');
        size_t folder = slash && *target != '/' ? (size_t)(slash + 1 - place) : 0;
        snprintf(place + folder, PATH_MAX - folder, "%.*s", (int)length, target);
    }
    errno = ELOOP;
    return false;
}

bool dcop_check_output(const char *path, dcop_error *error) {
    struct stat status;
    if (strcmp(path, "-") == 0) {
        return true;
    }
    char place[PATH_MAX];
    if (!follow_links(path, place)) {
        return refuse(path, error);
    }
    if (!check_not_database(place, path, error)) {
        return false;
    }
    if (!*path || (stat(path, &status) == 0 && S_ISDIR(status.st_mode))) {
        return dcop_fail_to_write(*path ? path : "a file with no name", *path ? EISDIR : ENOENT,
                                  error);
    }

    /* A device, a pipe or a link's target is written to directly, so it only has to allow that. */
    if (lstat(path, &status) == 0 && !S_ISREG(status.st_mode) && access(path, F_OK) == 0) {
        return access(path, W_OK) == 0 || refuse(path, error);
    }

    /* The sure way to learn whether a file can be made is to make one. */
    char draft[DRAFT_SIZE];
    name_draft(place, draft);
    FILE *trial = fopen(draft, "we");
    if (!trial) {
        return refuse(path, error);
    }
    fclose(trial);
    unlink(draft);
    return true;
}

/* Finds the folder that a path lies in, and gives its last part. */
static const char *find_folder(const char *path, struct stat *status) {
    char folder[PATH_MAX];
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    snprintf(folder, sizeof folder, "%.*s.", (int)(name - path), path);
    return stat(folder, status) == 0 ? name : NULL;
}

bool dcop_is_same_file(const char *a, const char *b) {
    struct stat first, second;
    if (stat(a, &first) == 0) {
        return S_ISREG(first.st_mode) && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
               first.st_ino == second.st_ino;
    }

    /* A file that does not exist yet is known by its folder and its name. */
    const char *first_name = find_folder(a, &first), *second_name = find_folder(b, &second);
    return first_name && second_name && strcmp(first_name, second_name) == 0 &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

bool dcop_write_file(const char *path, dcop_writer *write, const void *what, dcop_error *error) {
    if (strcmp(path, "-") == 0) {
        return write(stdout, what, error);
    }
    struct stat status;
    if (lstat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        return write_to(path, path, write, what, error);
    }
    char draft[DRAFT_SIZE];
    name_draft(path, draft);
    bool ok = write_to(draft, path, write, what, error) &&
              (rename(draft, path) == 0 || refuse(path, error));
    if (!ok) {
        unlink(draft);
    }
    return ok;
}
