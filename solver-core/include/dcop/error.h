/* Errors. A function that can fail returns false or NULL and fills a dcop_error. */
#ifndef DCOP_ERROR_H
#define DCOP_ERROR_H

#include <stdbool.h>

/* Of the whole library, only what these headers declare is exported. */
#pragma GCC visibility push(default)

#define DCOP_PRINTF(text, first) __attribute__((format(printf, text, first)))

typedef enum {
    DCOP_NO_FAULT,
    DCOP_BAD_INPUT, /* a faulty file, or a problem that the method cannot take */
    DCOP_BAD_USAGE, /* an unknown name or a bad value that did not come from a file */
    DCOP_OUT_OF_MEMORY,
    DCOP_OUT_OF_TIME,
    DCOP_DEADLOCKED,
    DCOP_UNDELIVERED,
    DCOP_SYSTEM_FAULT /* the disk, a child process or another library failed */
} dcop_fault;

typedef struct {
    dcop_fault fault;
    char message[1024];
} dcop_error;

void dcop_error_set(dcop_error *error, dcop_fault fault, const char *format, ...) DCOP_PRINTF(3, 4);

/* Sets DCOP_BAD_INPUT and the message "FILE:LINE: cause". Line 0 is left out. */
void dcop_error_at(dcop_error *error, const char *file, long line, const char *format, ...)
    DCOP_PRINTF(4, 5);

/* Puts "context: " before the message that is already there. */
void dcop_error_prefix(dcop_error *error, const char *format, ...) DCOP_PRINTF(2, 3);

/* These set the error and are false, as in: return dcop_fail(error, ...); */
#define dcop_fail(...) (dcop_error_set(__VA_ARGS__), false)
#define dcop_fail_at(...) (dcop_error_at(__VA_ARGS__), false)
#define dcop_fail_memory(error) dcop_fail(error, DCOP_OUT_OF_MEMORY, "out of memory")

#pragma GCC visibility pop

#endif
