#include "formats/json_parts.h"

#include <string.h>

static void move_to(dcop_json_cursor *cursor, const char *place) {
    place = dcop_skip_space(place);
    cursor->line += dcop_count_lines(cursor->at, place);
    cursor->at = place;
}

static bool takes(dcop_json_cursor *cursor, char mark) {
    bool seen = *cursor->at == mark;
    move_to(cursor, cursor->at + seen);
    return seen;
}

static bool needs(dcop_reader *reader, dcop_json_cursor *cursor, char mark) {
    reader->builder.line = cursor->line;
    return takes(cursor, mark) ||
           (*cursor->at ? dcop_read_fail(reader, "bad JSON: '%c' is expected", mark)
                        : dcop_read_fail(reader, "bad JSON: the file is cut off"));
}

json_t *dcop_json_next(dcop_reader *reader, dcop_json_cursor *cursor) {
    json_error_t fault;
    json_t *value =
        json_loadb(cursor->at, (size_t)(cursor->end - cursor->at),
                   JSON_DECODE_ANY | JSON_DISABLE_EOF_CHECK | JSON_REJECT_DUPLICATES, &fault);
    reader->builder.line = cursor->line;
    if (value) {
        move_to(cursor, cursor->at + fault.position);
    } else {
        reader->builder.line += DCOP_MAX(fault.line, 1) - 1;
        dcop_build_error(&reader->builder, "bad JSON: %s", fault.text);
    }
    return value;
}

/* Only matches brackets: the list is checked when it is read. */
static void skip_list(dcop_json_cursor *cursor) {
    const char *c = cursor->at;
    long depth = 0;
    do {
        if (*c == '"') {
            for (c++; *c && *c != '"'; c++) {
                c += *c == '\\' && c[1];
            }
        }
        depth += (*c == '[') - (*c == ']');
        c += *c != '\0';
        c += depth > 0 ? strcspn(c, "[]\"") : 0;
    } while (*c && depth > 0);
    move_to(cursor, c);
}

static bool skip_value(dcop_reader *reader, dcop_json_cursor *cursor) {
    if (*cursor->at == '[') {
        skip_list(cursor);
    } else {
        json_decref(dcop_json_next(reader, cursor));
    }
    return !reader->builder.failed;
}

static const char *next_key(dcop_reader *reader, dcop_json_cursor *cursor) {
    json_t *key = *cursor->at == '"' ? dcop_json_next(reader, cursor) : NULL;
    if (!key) {
        needs(reader, cursor, '"');
        return NULL;
    }
    const char *text = dcop_arena_text(&reader->scratch, json_string_value(key));
    json_decref(key);
    return (text || dcop_read_fail_memory(reader)) && needs(reader, cursor, ':') ? text : NULL;
}

bool dcop_json_find_parts(dcop_reader *reader, const char *const *keys, size_t count,
                          dcop_json_cursor *parts, const char **other_key, long *other_line) {
    dcop_json_cursor cursor = {reader->text, reader->text + strlen(reader->text), 1};
    move_to(&cursor, cursor.at);
    if (!needs(reader, &cursor, '{')) {
        return false;
    }
    do {
        const char *key = next_key(reader, &cursor);
        if (!key) {
            return false;
        }
        size_t k = 0;
        while (k < count && strcmp(keys[k], key) != 0) {
            k++;
        }
        if (k < count && parts[k].at) {
            return dcop_read_fail(reader, "the key '%s' appears twice", key);
        }
        if (k < count) {
            parts[k] = cursor;
        } else if (!*other_key) {
            *other_key = key;
            *other_line = reader->builder.line;
        }
    } while (skip_value(reader, &cursor) && takes(&cursor, ','));
    return !reader->builder.failed && needs(reader, &cursor, '}') &&
           (!*cursor.at || dcop_read_fail(reader, "bad JSON: there is more after the last '}'"));
}

bool dcop_json_each(dcop_reader *reader, dcop_json_cursor part,
                    bool (*read)(void *context, json_t *item), void *context) {
    if (!part.at) {
        return true;
    }
    bool ok = needs(reader, &part, '[');
    for (bool more = *part.at != ']'; ok && more; more = takes(&part, ',')) {
        json_t *item = dcop_json_next(reader, &part);
        ok = item && read(context, item);
        json_decref(item);
    }
    return ok && needs(reader, &part, ']');
}

bool dcop_json_each_member(dcop_reader *reader, dcop_json_cursor part,
                           bool (*read)(void *context, const char *key, json_t *value),
                           void *context) {
    if (!part.at) {
        return true;
    }
    bool ok = needs(reader, &part, '{');
    for (bool more = *part.at != '}'; ok && more; more = takes(&part, ',')) {
        const char *key = next_key(reader, &part);
        json_t *value = key ? dcop_json_next(reader, &part) : NULL;
        ok = value && read(context, key, value);
        json_decref(value);
    }
    return ok && needs(reader, &part, '}');
}

bool dcop_json_decimal(const json_t *value, dcop_decimal *number) {
    *number = (dcop_decimal){json_integer_value(value), 0};
    return json_is_integer(value)
               ? number->digits != INT64_MAX && number->digits != INT64_MIN
               : json_is_real(value) && dcop_decimal_of_real(json_real_value(value), number);
}

const dcop_domain *dcop_json_domain(dcop_reader *reader, const json_t *values) {
    if (json_is_integer(values)) {
        json_int_t size = DCOP_MAX(0, DCOP_MIN(json_integer_value(values), INT32_MAX));
        return dcop_build_domain(&reader->builder, (dcop_domain){.size = (int)size});
    }
    size_t count = json_array_size(values);
    int64_t *numbers = DCOP_NEW(&reader->scratch, int64_t, count);
    const char **words = DCOP_NEW(&reader->scratch, const char *, count);
    if (!numbers || !words) {
        dcop_build_memory_error(&reader->builder);
        return NULL;
    }
    bool whole = json_is_integer(json_array_get(values, 0));
    for (size_t i = 0; i < count; i++) {
        const json_t *value = json_array_get(values, i);
        numbers[i] = json_integer_value(value);
        words[i] = json_string_value(value);
        if (whole ? !json_is_integer(value) : !words[i]) {
            dcop_build_error(&reader->builder,
                             "a domain's values must all be integers, or all strings");
            return NULL;
        }
    }
    return dcop_build_domain(
        &reader->builder, (dcop_domain){(int)count, whole ? numbers : NULL, whole ? NULL : words});
}

bool dcop_json_scope(dcop_reader *reader, const json_t *names) {
    dcop_rows_start(reader);
    bool ok = true;
    for (size_t i = 0; ok && i < json_array_size(names); i++) {
        const char *name = json_string_value(json_array_get(names, i));
        ok = name ? dcop_rows_named(reader, name)
                  : dcop_read_fail(reader, "a scope lists the names of variables");
    }
    return ok;
}
