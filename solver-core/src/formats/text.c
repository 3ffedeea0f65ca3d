#include "formats/text.h"

#include "base/vector.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool starts_with(const dcop_text *text, const char *bytes, size_t count) {
    return text->size >= count && memcmp(text->data, bytes, count) == 0;
}

static bool tidy(const char *path, dcop_text *text, dcop_error *error) {
    const char *from = text->data, *end = from + text->size;
    char *to = text->data;
    while (strncmp(from, "\xef\xbb\xbf", 3) == 0) {
        from += 3;
    }
    end -= end > from && end[-1] == '\x1a'; /* the end-of-file mark of DOS */
    while (from < end) {
        size_t run = DCOP_MIN(strcspn(from, "\r\xc2"), (size_t)(end - from));
        memmove(to, from, run);
        to += run;
        from += run;
        if (from == end) {
            break;
        }
        if (*from == '\r') {
            size_t returns = strspn(from, "\r");
            bool newline = from[returns] == '\n';
            memset(to, '\n', newline ? 0 : returns);
            to += newline ? 0 : returns;
            from += returns;
        } else if (*from == '\0') {
            return dcop_fail_at(error, path, 1 + dcop_count_lines(text->data, to),
                                "there is a zero byte, so this is not a text file");
        } else if (*from == '\xc2' && from[1] == '\xa0') {
            *to++ = ' ';
            from += 2;
        } else {
            *to++ = *from++;
        }
    }
    *to = '\0';
    text->size = (size_t)(to - text->data);
    return true;
}

/* Its signature is printable, so a name may start with it. Byte 14 is the top of an offset below
 * 900,000, and never text. */
static bool is_bzip2(const dcop_text *text) {
    return starts_with(text, "BZh", 3) && text->size > 14 && (unsigned char)text->data[14] <= 6;
}

bool dcop_text_decode(const char *path, dcop_text *text, dcop_error *error) {
    bool ok;
    if (starts_with(text, "PK\3\4", 4) || is_bzip2(text) ||
        starts_with(text, "\x28\xb5\x2f\xfd", 4)) {
        ok = dcop_fail_at(error, path, 0,
                          "this is a zip, bzip2, zstd or spreadsheet file; only text, gzip, xz and "
                          "lzma are read, so unpack or export it");
    } else {
        ok = dcop_unicode_decode(path, text, error) && tidy(path, text, error);
    }
    if (!ok) {
        free(text->data);
        *text = (dcop_text){0};
    }
    return ok;
}

long dcop_count_lines(const char *from, const char *to) {
    long count = 0;
    for (; from < to; from++) {
        count += *from == '\n';
    }
    return count;
}

char *dcop_skip_comments(const char *text, const char *marks) {
    while (*(text = dcop_skip_space(text)) && strchr(marks, *text)) {
        text = strchrnul(text, '\n');
    }
    return (char *)text;
}

bool dcop_starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

bool dcop_starts_with_word(const char *text, const char *word) {
    size_t length = strlen(word);
    return strncasecmp(text, word, length) == 0 && (!text[length] || dcop_is_space(text[length]));
}

char *dcop_skip_word(const char *text) {
    return dcop_skip_space(dcop_word_end(text));
}

int dcop_count_words(const char *line) {
    int count = 0;
    for (const char *c = line; *c && *c != '\n' && *c != '#'; c++) {
        count += !dcop_is_space(*c) && (c == line || dcop_is_space(c[-1]));
    }
    return count;
}

bool dcop_is_among(const char *word, const char *words) {
    size_t length = strlen(word);
    if (length == 0 || strchr(word, ' ')) {
        return false;
    }
    for (const char *found = strstr(words, word); found; found = strstr(found + 1, word)) {
        if ((found == words || found[-1] == ' ') && (found[length] == ' ' || !found[length])) {
            return true;
        }
    }
    return false;
}

char *dcop_trim(char *text) {
    text = dcop_skip_space(text);
    for (char *end = text + strlen(text); end > text && dcop_is_space(end[-1]);) {
        *--end = '\0';
    }
    return text;
}

char *dcop_cut_word(char **rest) {
    char *word = dcop_skip_space(*rest), *end = dcop_word_end(word);
    *rest = end + (*end != '\0');
    *end = '\0';
    return *word ? word : NULL;
}

char *dcop_cut_at(char **rest, char mark) {
    char *part = *rest, *end = strchrnul(part, mark);
    if (!*part) {
        return NULL;
    }
    *rest = end + (*end != '\0');
    *end = '\0';
    return part;
}
