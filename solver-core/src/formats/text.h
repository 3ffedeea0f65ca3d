/* The one reader of text files. Whatever was saved, the result is UTF-8 with \n line ends. */
#pragma once

#include "formats/unicode.h"

/* Reads a plain, gzip, xz or lzma file, and decodes it to a text with no NUL inside. On failure
 * there is nothing to free. The path "-" is standard input. */
bool dcop_text_read(const char *path, dcop_text *text, dcop_error *error);

/* Decodes malloc'ed bytes, followed by a NUL, in place, as formats/unicode.h says. It drops a
 * byte-order mark, and makes no-break spaces ordinary. */
bool dcop_text_decode(const char *path, dcop_text *text, dcop_error *error);

long dcop_count_lines(const char *from, const char *to); /* how many \n lie between */

static inline bool dcop_is_space(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static inline bool dcop_is_digit(char c) {
    return c >= '0' && c <= '9';
}

/* Like strchr, these give a pointer into their argument. */
static inline char *dcop_skip_space(const char *text) {
    while (dcop_is_space(*text)) {
        text++;
    }
    return (char *)text;
}

static inline char *dcop_word_end(const char *word) {
    while (*word && !dcop_is_space(*word)) {
        word++;
    }
    return (char *)word;
}

/* Skips space, and lines that start with one of the `marks`. */
char *dcop_skip_comments(const char *text, const char *marks);
bool dcop_starts_with(const char *text, const char *start);
/* Whether the text starts with this word, in any letter case, and then a space or its end. */
bool dcop_starts_with_word(const char *text, const char *word);
/* Skips the word that the text starts with, and the space after it. */
char *dcop_skip_word(const char *text);
/* The words up to the end of the line, or up to a # on it. */
int dcop_count_words(const char *line);
/* Whether a word is in a list such as "one two". */
bool dcop_is_among(const char *word, const char *words);
char *dcop_trim(char *text);

/* Cuts the next word, or the text up to `mark`, off *rest. NULL when there is no more. */
char *dcop_cut_word(char **rest);
char *dcop_cut_at(char **rest, char mark);
