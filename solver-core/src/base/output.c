#include "base/output.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

bool dcop_ends_with(const char *text, const char *ending) {
    size_t length = strlen(text);
    return length >= strlen(ending) && strcasecmp(text + length - strlen(ending), ending) == 0;
}

static ssize_t write_compressed(void *file, const char *bytes, size_t size) {
    return (ssize_t)gzfwrite(bytes, 1, size, file);
}

static int close_compressed(void *file) {
    return gzclose(file) == Z_OK ? 0 : EOF;
}

static FILE *open_stream(const char *path, bool compressed) {
    if (!compressed) {
        return fopen(path, "we");
    }
    gzFile file = gzopen(path, "wbe");
    cookie_io_functions_t functions = {.write = write_compressed, .close = close_compressed};
    FILE *stream = file ? fopencookie(file, "w", functions) : NULL;
    if (file && !stream) {
        gzclose(file);
    }
    return stream;
}

static bool refuse(const char *path, dcop_error *error) {
    return dcop_fail(error, DCOP_SYSTEM_FAULT, "cannot write %s: %s", path, strerror(errno));
}

static bool write_to(const char *place, const char *path, dcop_writer *write, const void *what,
                     dcop_error *error) {
    FILE *out = open_stream(place, dcop_ends_with(path, ".gz"));
    if (!out) {
        return refuse(path, error);
    }
    bool ok = write(out, what, error) && (!ferror(out) || refuse(path, error));
    bool closed = fclose(out) == 0;
    return ok && (closed || refuse(path, error));
}

bool dcop_write_file(const char *path, dcop_writer *write, const void *what, dcop_error *error) {
    if (strcmp(path, "-") == 0) {
        return write(stdout, what, error);
    }
    struct stat status;
    if (lstat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        return write_to(path, path, write, what, error);
    }
    char draft[PATH_MAX + 32];
    snprintf(draft, sizeof draft, "%s.%d.part", path, (int)getpid());
    bool ok = write_to(draft, path, write, what, error) &&
              (rename(draft, path) == 0 || refuse(path, error));
    if (!ok) {
        unlink(draft);
    }
    return ok;
}
