#include "dcop/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static void append(dcop_error *error, const char *format, va_list arguments) DCOP_PRINTF(2, 0);

static void append(dcop_error *error, const char *format, va_list arguments) {
    size_t used = strlen(error->message);
    vsnprintf(error->message + used, sizeof error->message - used, format, arguments);
    /* Messages quote users' files, which must not steer the terminal. */
    for (char *c = error->message + used; *c; c++) {
        if ((unsigned char)*c < ' ' && *c != '\n' && *c != '\t') {
            *c = '?';
        }
    }
}

void dcop_error_set(dcop_error *error, dcop_fault fault, const char *format, ...) {
    error->fault = fault;
    error->message[0] = '\0';
    va_list arguments;
    va_start(arguments, format);
    append(error, format, arguments);
    va_end(arguments);
}

void dcop_error_at(dcop_error *error, const char *file, long line, const char *format, ...) {
    if (line > 0) {
        dcop_error_set(error, DCOP_BAD_INPUT, "%s:%ld: ", file, line);
    } else {
        dcop_error_set(error, DCOP_BAD_INPUT, "%s: ", file);
    }
    va_list arguments;
    va_start(arguments, format);
    append(error, format, arguments);
    va_end(arguments);
}

void dcop_error_prefix(dcop_error *error, const char *format, ...) {
    dcop_error context = {0};
    dcop_error cause = *error;
    va_list arguments;
    va_start(arguments, format);
    append(&context, format, arguments);
    va_end(arguments);
    dcop_error_set(error, cause.fault, "%s: %s", context.message, cause.message);
}
