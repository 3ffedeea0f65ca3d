#include "frame/reply.h"

#include "experiment/result_json.h"
#include "formats/text.h"
#include "sheets/terminal.h"

#include <string.h>

enum { KEY_WIDTH = 23, LINE_WIDTH = 100 };

static bool spoiled;

/* A line goes out in one write, so that those of several agents on one terminal do not mix. */
void tell(const char *kind, const char *text) {
    if (!text) {
        return;
    }
    char *line = NULL;
    size_t size = 0;
    FILE *draft = open_memstream(&line, &size), *out = draft ? draft : stderr;
    fprintf(out, "dcopnet: %s: ", kind);
    dcop_write_text(out, text, DCOP_AS_TABLE);
    fputc('\n', out);
    if (draft && fclose(draft) == 0) {
        fwrite(line, 1, size, stderr);
    }
    free(line);
}

void put(json_t *object, const char *key, json_t *value) {
    spoiled |= json_object_set_new(object, key, value) != 0;
}

void put_text(json_t *object, const char *key, const char *text) {
    put(object, key, dcop_text_json(text));
}

void put_integer(json_t *object, const char *key, int64_t number) {
    put(object, key, json_integer(number));
}

void put_number(json_t *object, const char *key, double number) {
    put(object, key, dcop_reading_json(dcop_number_reading(number)));
}

void put_ms(json_t *object, const char *key, dcop_time time) {
    put(object, key, dcop_reading_json(dcop_time_reading(time)));
}

json_t *put_object(json_t *object, const char *key) {
    put(object, key, json_object());
    return json_object_get(object, key);
}

json_t *put_list(json_t *object, const char *key) {
    put(object, key, json_array());
    return json_object_get(object, key);
}

json_t *add_row(json_t *list) {
    spoiled |= json_array_append_new(list, json_object()) != 0;
    return json_array_get(list, json_array_size(list) - 1);
}

void put_notes(json_t *reply, const dcop_problem *problem) {
    put(reply, "notes", dcop_notes_json(problem));
}

static const char *plain_text(const json_t *value, char buffer[32]) {
    if (json_is_string(value)) {
        return json_string_value(value);
    }
    if (json_is_integer(value)) {
        snprintf(buffer, 32, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
    } else if (json_is_real(value)) {
        snprintf(buffer, 32, "%.15g", json_real_value(value));
    } else {
        return json_is_boolean(value) ? (json_is_true(value) ? "yes" : "no") : "-";
    }
    return buffer;
}

static void print_pairs(json_t *object) {
    size_t column = KEY_WIDTH;
    int room = dcop_terminal_width(stdout);
    const char *key;
    json_t *value;
    json_object_foreach(object, key, value) {
        char buffer[32];
        const char *text = plain_text(value, buffer);
        size_t width = strlen(key) + strlen(text) + 2;
        if (column > KEY_WIDTH && column + width > (size_t)DCOP_MIN(room, LINE_WIDTH)) {
            printf("\n%*s", KEY_WIDTH, "");
            column = KEY_WIDTH;
        }
        fputs(column > KEY_WIDTH ? " " : "", stdout);
        dcop_write_text(stdout, key, DCOP_AS_TABLE);
        putchar('=');
        dcop_write_text(stdout, text, DCOP_AS_TABLE);
        column += width;
    }
}

static bool print_rows(const json_t *list, dcop_error *error) {
    dcop_sheet sheet = {0};
    for (size_t row = 0; row < json_array_size(list); row++) {
        const char *key;
        json_t *value;
        json_object_foreach(json_array_get(list, row), key, value) {
            if (row == 0) {
                dcop_sheet_column(&sheet, key);
            }
            if (json_is_number(value)) {
                dcop_sheet_real(&sheet, json_number_value(value));
            } else {
                dcop_sheet_text(&sheet, json_string_value(value));
            }
        }
    }
    bool ok = dcop_sheet_write(stdout, &sheet, DCOP_AS_TABLE, error);
    dcop_sheet_free(&sheet);
    return ok;
}

static bool print_as_text(json_t *reply, const char *json_only, dcop_error *error) {
    const char *key;
    json_t *value;
    json_object_foreach(reply, key, value) {
        char buffer[32];
        bool empty = json_is_object(value) && json_object_size(value) == 0;
        if (!json_is_array(value) && !empty && !dcop_is_among(key, json_only)) {
            int column = printf("%-*s ", KEY_WIDTH - 1, key);
            print_pairs(value);
            dcop_write_wrapped(stdout, json_is_object(value) ? "" : plain_text(value, buffer),
                               column, KEY_WIDTH);
            putchar('\n');
        }
    }
    bool ok = true;
    json_object_foreach(reply, key, value) {
        if (ok && json_is_object(json_array_get(value, 0)) && !dcop_is_among(key, json_only)) {
            printf("\n%s\n", key);
            ok = print_rows(value, error);
        }
    }
    return ok;
}

bool print_reply(const invocation *call, json_t *reply, const char *json_only, dcop_error *error) {
    bool ok = !spoiled || dcop_fail_memory(error);
    if (ok && call->json) {
        json_dumpf(reply, stdout, JSON_INDENT(2) | JSON_REAL_PRECISION(15));
        putchar('\n');
    } else if (ok) {
        ok = print_as_text(reply, json_only, error);
    }
    json_decref(reply);
    return ok;
}
