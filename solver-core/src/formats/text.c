#include "formats/text.h"

#include "base/vector.h"
#include "formats/unpack.h"

#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool starts_with(const dcop_text *text, const char *bytes, size_t count) {
    return text->size >= count && memcmp(text->data, bytes, count) == 0;
}

bool dcop_is_utf8(const char *text) {
    for (const unsigned char *c = (const unsigned char *)text; *c;) {
        unsigned lead = *c++;
        if (lead < 0x80) {
            continue;
        }
        unsigned least = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
        unsigned most = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
        if (lead < 0xc2 || lead > 0xf4 || *c < least || *c > most) {
            return false;
        }
        for (int more = 1 + (lead >= 0xe0) + (lead >= 0xf0); more > 0; more--) {
            if ((*c++ & 0xc0) != 0x80) {
                return false;
            }
        }
    }
    return true;
}

/* NULL for UTF-8. */
static const char *guess_encoding(const dcop_text *text) {
    if (starts_with(text, "\xff\xfe\0\0", 4) || starts_with(text, "\0\0\xfe\xff", 4)) {
        return "UTF-32";
    }
    if (starts_with(text, "\xff\xfe", 2) || starts_with(text, "\xfe\xff", 2)) {
        return "UTF-16";
    }
    const char *c = text->data;
    if (text->size >= 4 && !c[0] != !c[1] && !c[0] == !c[2] && !c[1] == !c[3]) {
        return c[0] ? "UTF-16LE" : "UTF-16BE";
    }
    return dcop_is_utf8(text->data) ? NULL : "WINDOWS-1252";
}

static bool convert(const char *path, const char *encoding, dcop_text *text, dcop_error *error) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        return dcop_fail_at(error, path, 0, "this system cannot read %s; save it as UTF-8",
                            encoding);
    }
    size_t room = text->size * 3, left = text->size;
    char *data = malloc(room + 1), *from = text->data, *to = data;
    bool ok = data || dcop_fail_memory(error);
    if (ok && iconv(converter, &from, &left, &to, &room) == (size_t)-1) {
        ok = dcop_fail_at(error, path, 1 + dcop_count_lines(data, to),
                          "this is not text in UTF-8 or %s, or it is cut off", encoding);
    }
    iconv_close(converter);
    free(ok ? text->data : data);
    if (ok) {
        *to = '\0';
        *text = (dcop_text){data, (size_t)(to - data)};
    }
    return ok;
}

/* macOS saves é as e and an accent. Gives the second byte of the one Latin-1 letter, or 0. */
static char compose(char letter, char accent) {
    static const char letters[] =
        "AAAAAA CEEEEIIII NOOOOO  UUUUY  aaaaaa ceeeeiiii nooooo  uuuuy y";
    static const char accents[] =
        "01238: W01280128 301238  01281  01238: W01280128 301238  01281 8";
    for (int i = 0; letter != ' ' && letters[i]; i++) {
        if (letters[i] == letter && accents[i] - '0' == (unsigned char)accent - 0x80) {
            return (char)(0x80 + i);
        }
    }
    return 0;
}

static bool tidy(const char *path, dcop_text *text, dcop_error *error) {
    const char *from = text->data, *end = from + text->size;
    char *to = text->data;
    while (strncmp(from, "\xef\xbb\xbf", 3) == 0) {
        from += 3;
    }
    end -= end > from && end[-1] == '\x1a'; /* the end-of-file mark of DOS */
    while (from < end) {
        size_t run = DCOP_MIN(strcspn(from, "\r\xc2\xcc"), (size_t)(end - from));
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
        } else if (*from == '\xcc' && to > text->data && compose(to[-1], from[1])) {
            *to = compose(to[-1], from[1]);
            to[-1] = '\xc3';
            to++;
            from += 2;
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
        const char *encoding = guess_encoding(text);
        ok = (!encoding || convert(path, encoding, text, error)) && tidy(path, text, error);
    }
    if (!ok) {
        free(text->data);
        *text = (dcop_text){0};
    }
    return ok;
}

bool dcop_text_read(const char *path, dcop_text *text, dcop_error *error) {
    *text = (dcop_text){0};
    text->data = dcop_unpack_file(path, &text->size, error);
    return text->data && dcop_text_decode(path, text, error);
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
    while (*text && !dcop_is_space(*text)) {
        text++;
    }
    return dcop_skip_space(text);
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
    char *word = dcop_skip_space(*rest), *end = word;
    while (*end && !dcop_is_space(*end)) {
        end++;
    }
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
