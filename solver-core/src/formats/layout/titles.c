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

static const dcop_unit *find_unit(const dcop_column *column, const char *plain) {
    for (const dcop_unit *unit = column->units; unit && unit->spellings; unit++) {
        if (dcop_is_among(plain, unit->spellings)) {
            return unit;
        }
    }
    return NULL;
}

const dcop_unit *dcop_title_unit(const dcop_column *column, const char *cell) {
    char plain[LONGEST_TITLE];
    return make_plain(cell, plain) ? find_unit(column, plain) : NULL;
}

const dcop_unit *dcop_title_last_unit(const dcop_column *column, const char *cell) {
    const dcop_unit *unit = NULL;
    while (!unit && (cell = strpbrk(cell, " _([/"))) {
        unit = dcop_title_unit(column, ++cell);
    }
    return unit;
}

/* A word ends where its letters do, or before a capital as in decimalLatitude. */
static bool has_sure_word(const dcop_column *column, const char *cell) {
    int words = 0;
    bool found = false;
    for (const unsigned char *c = (const unsigned char *)cell; *c;) {
        char word[LONGEST_TITLE] = "";
        size_t length = 0;
        while (isalpha(*c) && length + 1 < sizeof word &&
               !(length > 0 && isupper(*c) && islower(c[-1]))) {
            word[length++] = (char)tolower(*c++);
        }
        c += length == 0;
        words += length > 0;
        found |= length > 0 && dcop_is_among(word, column->sure_words);
    }
    return found && words < MOST_WORDS && *cell != '#';
}

/* Whether the rest of a title is made of known words. `keys` is NULL once one has been seen. */
static bool is_spelt(const dcop_column *column, const char *rest, const char *keys, int words_left,
                     const dcop_unit **unit) {
    if (!keys && (!*rest || (*unit = find_unit(column, rest)))) {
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
    for (; short_enough && column->keys[rank]; rank++) {
        if (is_spelt(column, plain, column->keys[rank], MOST_WORDS, unit)) {
            return rank;
        }
    }
    return short_enough && column->sure_words && has_sure_word(column, cell) ? rank : -1;
}
