#include "formats/layout/titles.h"

#include "formats/text.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_TITLE = 40, MOST_WORDS = 4 };

static bool make_plain(const char *cell, char plain[LONGEST_TITLE]) {
    size_t length = 0;
    for (; *cell && length < LONGEST_TITLE - 4; cell++) {
        if (isalnum((unsigned char)*cell)) {
            plain[length++] = (char)tolower((unsigned char)*cell);
        } else if (strncmp(cell, "µ", 2) == 0 || strncmp(cell, "μ", 2) == 0) {
            plain[length++] = 'u';
        } else if (strncmp(cell, "°", 2) == 0) {
            memcpy(plain + length, "deg", 4);
            length += 3;
        }
    }
    plain[length] = '\0';
    return !*cell;
}

const dcop_unit *dcop_unit_named(const dcop_unit *units, const char *name) {
    while (units && units->spellings && !dcop_is_among(name, units->spellings)) {
        units++;
    }
    return units && units->spellings ? units : NULL;
}

/* Whether the rest of a title is made of known words. `keys` is NULL once one has been seen. */
static bool is_spelt(const dcop_column *column, const char *rest, const char *keys, int words_left,
                     const dcop_unit **unit) {
    if (!keys && (!*rest || (*unit = dcop_unit_named(column->units, rest)))) {
        return true;
    }
    for (int is_key = keys != NULL; words_left > 0 && is_key >= 0; is_key--) {
        for (const char *word = (is_key ? keys : column->others) + 1; *word;) {
            size_t length = strcspn(word, " ");
            if (strncmp(rest, word, length) == 0 &&
                is_spelt(column, rest + length, is_key ? NULL : keys, words_left - 1, unit)) {
                return true;
            }
            word += length + 1;
        }
    }
    return false;
}

int dcop_title_rank(const dcop_column *column, const char *cell, const dcop_unit **unit) {
    char plain[LONGEST_TITLE];
    *unit = NULL;
    bool short_enough = make_plain(cell, plain);
    int rank = 0;
    while (column->keys[rank] &&
           !(short_enough && is_spelt(column, plain, column->keys[rank], MOST_WORDS, unit))) {
        rank++;
    }
    const char *end = short_enough && column->sure_end ? strstr(plain, column->sure_end) : NULL;
    bool known = column->keys[rank] || (end && strcmp(end, column->sure_end) == 0);
    for (; !*unit && cell; cell = *cell ? strpbrk(cell + 1, " _([") : NULL) {
        *unit = make_plain(cell, plain) ? dcop_unit_named(column->units, plain) : NULL;
    }
    return known ? rank : -1;
}
