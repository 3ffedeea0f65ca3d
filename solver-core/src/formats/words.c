#include "formats/words.h"

#include <string.h>

dcop_words dcop_words_of(dcop_reader *reader, const char *comment_marks) {
    return (dcop_words){
        .reader = reader, .comment_marks = comment_marks, .rest = reader->text, .line = 1};
}

static const char *bracket_word(char c) {
    return c == '[' || c == '{' ? "[" : c == ']' || c == '}' ? "]" : NULL;
}

static void skip_to_word(dcop_words *words) {
    char *start = dcop_skip_comments(words->rest, words->comment_marks);
    while (words->bracketed && (*start == ',' || *start == ':')) {
        start = dcop_skip_comments(start + 1, words->comment_marks);
    }
    words->line += dcop_count_lines(words->rest, start);
    words->rest = start;
}

static const char *cut_word(dcop_words *words) {
    const char *bracket = words->bracket;
    if (bracket) {
        words->bracket = NULL;
        return bracket;
    }
    skip_to_word(words);
    char *word = words->rest;
    if (!*word) {
        return NULL;
    }
    words->ahead_line = words->line;
    if (words->bracketed && bracket_word(*word)) {
        return bracket_word(*words->rest++);
    }

    bool quoted = words->bracketed && *word == '"';
    word += quoted;
    char *end = quoted             ? word + strcspn(word, "\"\n")
                : words->bracketed ? word + strcspn(word, " \t\n\v\f,:[]{}")
                                   : dcop_word_end(word);
    words->bracket = bracket_word(*end);
    words->line += *end == '\n';
    words->rest = end + (*end != '\0');
    *end = '\0';
    if (quoted && end > word && end[-1] == ':') {
        end[-1] = '\0'; /* toulbar2's own tutorials put a key's colon inside its quotes */
    }
    return word;
}

const char *dcop_words_peek(dcop_words *words) {
    if (!words->ahead) {
        words->ahead = cut_word(words);
    }
    return words->ahead;
}

const char *dcop_words_next(dcop_words *words) {
    const char *word = dcop_words_peek(words);
    words->ahead = NULL;
    words->reader->builder.line = words->ahead_line;
    return word;
}

bool dcop_words_sees(dcop_words *words, const char *word) {
    const char *next = dcop_words_peek(words);
    return next && strcmp(next, word) == 0;
}

bool dcop_words_takes(dcop_words *words, const char *word) {
    return dcop_words_sees(words, word) && dcop_words_next(words);
}

bool dcop_words_integer(dcop_words *words, const char *what, int64_t least, int64_t most,
                        int64_t *number) {
    return dcop_read_integer(words->reader, dcop_words_next(words), what, least, most, number);
}

bool dcop_words_scope(dcop_words *words, int arity) {
    dcop_reader *reader = words->reader;
    int64_t variable, last = (int64_t)reader->builder.variables.count - 1;
    dcop_rows_start(reader);
    while (reader->arity < arity) {
        if (!dcop_words_integer(words, "a variable", 0, last, &variable) ||
            !dcop_rows_variable(reader, (int)variable)) {
            return false;
        }
    }
    return true;
}

bool dcop_words_end(dcop_words *words, const char *last) {
    const char *extra = dcop_words_next(words);
    return !extra || dcop_read_fail(words->reader, "'%.60s' follows %s", extra, last);
}
