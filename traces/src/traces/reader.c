#include "traces/reader.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#define MOST_REAL 1e12

bool dcop_trace_has_memory(trace_reader *reader, bool ok) {
    if (!ok && !reader->failed) {
        reader->failed = !dcop_fail_memory(reader->error);
    }
    return ok;
}

bool dcop_trace_object(trace_reader *reader, json_t *record, const char *what, const char *keys) {
    if (!json_is_object(record)) {
        dcop_trace_fault(reader, "%s must be a JSON object", what);
    }
    for (void *item = json_object_iter(record); item; item = json_object_iter_next(record, item)) {
        const char *key = json_object_iter_key(item);
        char word[64];
        snprintf(word, sizeof word, " %s ", key);
        if (strncmp(key, "x_", 2) != 0 && (strchr(key, ' ') || !strstr(keys, word))) {
            dcop_trace_fault(reader, "%s has the unknown key '%s'; the known keys are:%s", what,
                             key, keys);
        }
    }
    return !reader->failed;
}

int64_t dcop_trace_whole(trace_reader *reader, const json_t *value, const char *what,
                         int64_t most) {
    int64_t number = json_is_integer(value) ? json_integer_value(value) : -1;
    double real = json_real_value(value);
    if (json_is_real(value) && real == floor(real) && fabs(real) < 0x1p62) {
        number = (int64_t)real;
    }
    if (number < 0 || number > most) {
        dcop_trace_fault(reader, "%s must be a whole number from 0 to %" PRId64, what, most);
        return 0;
    }
    return number;
}

int64_t dcop_trace_integer(trace_reader *reader, const json_t *record, const char *key,
                           int64_t most, int64_t fallback) {
    const json_t *value = json_object_get(record, key);
    if (!value && fallback == TRACE_REQUIRED) {
        dcop_trace_fault(reader, "'%s' is missing", key);
        return 0;
    }
    return value ? dcop_trace_whole(reader, value, key, most) : fallback;
}

double dcop_trace_real(trace_reader *reader, const json_t *record, const char *key, double least,
                       double fallback) {
    const json_t *value = json_object_get(record, key);
    double number = json_number_value(value);
    if (value && (!json_is_number(value) || number < least || number > MOST_REAL)) {
        dcop_trace_fault(reader, "%s must be a number from %g to %g", key, least, MOST_REAL);
    }
    return value && !reader->failed ? number : fallback;
}

bool dcop_trace_flag(trace_reader *reader, const json_t *record, const char *key) {
    const json_t *value = json_object_get(record, key);
    if (value && !json_is_boolean(value)) {
        dcop_trace_fault(reader, "%s must be true or false", key);
    }
    return json_is_true(value);
}

const char *dcop_trace_text(trace_reader *reader, const json_t *record, const char *key,
                            const char *fallback) {
    const json_t *value = json_object_get(record, key);
    if (value ? !json_is_string(value) : !fallback) {
        dcop_trace_fault(reader, value ? "%s must be a string" : "'%s' is missing", key);
        return "";
    }
    return value ? json_string_value(value) : fallback;
}

const json_t *dcop_trace_list(trace_reader *reader, const json_t *record, const char *key) {
    const json_t *value = json_object_get(record, key);
    if (value && !json_is_array(value)) {
        dcop_trace_fault(reader, "%s must be a list", key);
    }
    return value;
}
