#include "store/label_functions.h"

#include "sheets/sheet.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *start, *at, *end;
} cursor;

/* Reads the number that starts here, if one does. Only a setting's value has a sign, decimals or a
 * power of ten, since in a name such as run-1.10 those signs part whole numbers. */
static bool take_number(cursor *text, double *number) {
    char digits[64];
    snprintf(digits, sizeof digits, "%.*s", (int)(text->end - text->at), text->at);
    bool is_value = text->at > text->start && text->at[-1] == '=';
    digits[strspn(digits, is_value ? "0123456789.e+-" : "0123456789")] = '\0';
    char *end;
    *number = strtod(digits, &end);
    text->at += end - digits;
    return end > digits;
}

static int compare_by_number(void *unused, int left_size, const void *left_text, int right_size,
                             const void *right_text) {
    (void)unused;
    cursor left = {left_text, left_text, (const char *)left_text + left_size};
    cursor right = {right_text, right_text, (const char *)right_text + right_size};
    while (left.at < left.end && right.at < right.end) {
        /* Among other characters, every number stands where the digits do. */
        double a = 0, b = 0;
        int first = take_number(&left, &a) ? '0' : (unsigned char)*left.at++;
        int second = take_number(&right, &b) ? '0' : (unsigned char)*right.at++;
        if (first != second || a != b) {
            return first != second ? first - second : (a > b) - (a < b);
        }
    }
    if (left.at < left.end || right.at < right.end) {
        return left.at < left.end ? 1 : -1;
    }
    /* Texts such as 07 and 7 must stay two groups. */
    int order = memcmp(left_text, right_text, (size_t)DCOP_MIN(left_size, right_size));
    return order ? order : left_size - right_size;
}

/* A piece ends before a setting. A setting also ends before the brackets that tell namesakes apart.
 */
static int piece_length(const char *piece) {
    const char *end = piece + strcspn(piece, " ");
    bool is_setting = dcop_is_setting_at(piece);
    while (*end && !(is_setting && end[1] == '(') && !dcop_is_setting_at(end + 1)) {
        end += 1 + strcspn(end + 1, " ");
    }
    return (int)(end - piece);
}

static bool is_listed(const char *piece, int length, const char *list) {
    for (const char *item = list; *item; item += strspn(item, "\n")) {
        int size = (int)strcspn(item, "\n");
        bool fits = size == length || (size > 0 && size < length && item[size - 1] == '=');
        if (fits && memcmp(item, piece, size) == 0) {
            return true;
        }
        item += size;
    }
    return false;
}

/* The pieces that are in the list, or those that are not, to be freed with sqlite3_free. */
static char *pick_pieces(const char *label, const char *list, bool wants_listed, char between) {
    sqlite3_str *picked = sqlite3_str_new(NULL);
    for (const char *piece = label; *piece; piece += *piece == ' ') {
        int length = piece_length(piece);
        if (is_listed(piece, length, list) == wants_listed) {
            sqlite3_str_appendchar(picked, sqlite3_str_length(picked) > 0, between);
            sqlite3_str_append(picked, piece, length);
        }
        piece += length;
    }
    char *text = sqlite3_str_finish(picked);
    return text ? text : sqlite3_mprintf("");
}

static const char *text_of(sqlite3_value *value) {
    const char *text = (const char *)sqlite3_value_text(value);
    return text ? text : "";
}

static void without_pieces(sqlite3_context *context, int count, sqlite3_value **arguments) {
    (void)count;
    sqlite3_result_text(context,
                        pick_pieces(text_of(arguments[0]), text_of(arguments[1]), false, ' '), -1,
                        sqlite3_free);
}

static void share_pieces(sqlite3_context *context, int count, sqlite3_value **arguments) {
    (void)count;
    char **shared = sqlite3_aggregate_context(context, sizeof *shared);
    char *fewer =
        shared ? pick_pieces(text_of(arguments[0]), *shared ? *shared : "", *shared, '\n') : NULL;
    if (!fewer) {
        sqlite3_result_error_nomem(context);
        return;
    }
    sqlite3_free(*shared);
    *shared = fewer;
}

static void give_shared_pieces(sqlite3_context *context) {
    char **shared = sqlite3_aggregate_context(context, 0);
    sqlite3_result_text(context, shared ? *shared : NULL, -1, sqlite3_free);
}

bool dcop_add_label_functions(sqlite3 *database) {
    return sqlite3_create_collation(database, "by_number", SQLITE_UTF8, NULL, compare_by_number) ==
               SQLITE_OK &&
           sqlite3_create_function(database, "without_pieces", 2,
                                   SQLITE_UTF8 | SQLITE_DETERMINISTIC, NULL, without_pieces, NULL,
                                   NULL) == SQLITE_OK &&
           sqlite3_create_function(database, "shared_pieces", 1, SQLITE_UTF8, NULL, NULL,
                                   share_pieces, give_shared_pieces) == SQLITE_OK;
}
