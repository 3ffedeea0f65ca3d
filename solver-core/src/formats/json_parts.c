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
