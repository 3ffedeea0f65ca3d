#include "store/label_functions.h"

#include "base/vector.h"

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

bool dcop_add_label_functions(sqlite3 *database) {
    return sqlite3_create_collation(database, "by_number", SQLITE_UTF8, NULL, compare_by_number) ==
           SQLITE_OK;
}
