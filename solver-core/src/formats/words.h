/* The tokeniser of the formats that are a stream of words. It cuts up the reader's text, and keeps
 * the reader's line at that of the last word taken. */
#pragma once

#include "formats/reader.h"

typedef struct {
    dcop_reader *reader;
    /* A word that starts with one of these hides the rest of its line. */
    const char *comment_marks;
    /* For loose JSON: commas and colons are spaces, a word may stand in quotes, and each bracket or
     * brace is the word "[" or "]". */
    bool bracketed;

    char *rest;
    long line;           /* the line that `rest` starts on */
    const char *bracket; /* a bracket that was overwritten to end the word before it */
    const char *ahead;   /* a word that has been looked at, but not taken */
    long ahead_line;
} dcop_words;

dcop_words dcop_words_of(dcop_reader *reader, const char *comment_marks);

/* Both are NULL at the end of the text. */
const char *dcop_words_peek(dcop_words *words);
const char *dcop_words_next(dcop_words *words);

bool dcop_words_sees(dcop_words *words, const char *word);
/* Takes the next word only if it is this one. */
bool dcop_words_takes(dcop_words *words, const char *word);
/* dcop_read_integer on the next word. */
bool dcop_words_integer(dcop_words *words, const char *what, int64_t least, int64_t most,
                        int64_t *number);
/* Reads `arity` numbers of variables, counted from 0, as the scope of a new table. */
bool dcop_words_scope(dcop_words *words, int arity);
/* Fails if a word is left. `last` says what should have ended the file. */
bool dcop_words_end(dcop_words *words, const char *last);
