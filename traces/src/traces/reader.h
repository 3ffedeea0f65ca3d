/* The state of reading a trace, and checked access to the fields of its records. A failed check
 * sets the error, once; after that, every getter gives its fallback. */
#pragma once

#include "base/map.h"
#include "base/names.h"
#include "traces/trace.h"

#include <jansson.h>

typedef struct {
    int64_t id;
    int step;
    long line;
} trace_need;

typedef struct {
    const char *path;
    long line;
    dcop_error *error;
    bool failed;
    dcop_trace *trace;
    dcop_map transfers; /* from a message's id to its place, plus one */
    DCOP_VECTOR(trace_need) needs;
    const char *last_phase;
} trace_reader;

/* Sets the error at the present line, unless the reader has failed already. */
#define dcop_trace_fault(reader, ...)                                                              \
    ((reader)->failed = (reader)->failed || !dcop_fail_at((reader)->error, (reader)->path,         \
                                                          (reader)->line, __VA_ARGS__))
/* Passes `ok` on, and fails the reader if it is false. */
bool dcop_trace_has_memory(trace_reader *reader, bool ok);

/* `keys` is the keys that an object may have, each between spaces: " a b ". */
bool dcop_trace_object(trace_reader *reader, json_t *record, const char *what, const char *keys);

#define TRACE_REQUIRED INT64_MIN
int64_t dcop_trace_whole(trace_reader *reader, const json_t *value, const char *what, int64_t most);
int64_t dcop_trace_integer(trace_reader *reader, const json_t *record, const char *key,
                           int64_t most, int64_t fallback);
double dcop_trace_real(trace_reader *reader, const json_t *record, const char *key, double least,
                       double fallback);
bool dcop_trace_flag(trace_reader *reader, const json_t *record, const char *key);
/* Not copied. With a fallback of NULL the key is required, and a failure gives "". */
const char *dcop_trace_text(trace_reader *reader, const json_t *record, const char *key,
                            const char *fallback);
/* NULL, which has no items, if it is absent. */
const json_t *dcop_trace_list(trace_reader *reader, const json_t *record, const char *key);

void dcop_trace_read_header(trace_reader *reader, json_t *header);
