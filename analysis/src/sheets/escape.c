/* Writes users' text so that it stays text in each format. */
#include "sheets/sheet.h"

#include "formats/unicode.h"
#include "sheets/latex.h"

#include <stdlib.h>
#include <string.h>

const char *dcop_as_utf8(const char *text, dcop_arena *arena) {
    if (dcop_is_utf8(text)) {
        return text;
    }

    dcop_text copy = {strdup(text), strlen(text)};
    bool ok = copy.data && dcop_unicode_decode("", &copy, &(dcop_error){0});
    const char *converted = ok ? dcop_arena_text(arena, copy.data) : NULL;
    free(copy.data);
    return converted;
}

bool dcop_is_noncharacter(const char *text) {
    const unsigned char *c = (const unsigned char *)text;
    return c[0] == 0xef &&
           ((c[1] == 0xb7 && c[2] >= 0x90 && c[2] <= 0xaf) || (c[1] == 0xbf && c[2] >= 0xbe));
}

static void write_csv(FILE *out, const char *text) {
    /* A spreadsheet takes a cell that starts with one of these for a formula, unless an apostrophe
     * comes first. */
    const char *first = text + strspn(text, " ");
    bool defused = *first && strchr("=+-@\t\r\n", *first);
    bool quoted = defused || strpbrk(text, ",;\"\t\r\n");
    fputs(defused ? "\"'" : quoted ? "\"" : "", out);
    for (const char *c = text; *c; c++) {
        if (*c == '"') {
            fputc('"', out);
        }
        fputc(*c, out);
    }
    fputs(quoted ? "\"" : "", out);
}

static void write_json(FILE *out, const char *text) {
    fputc('"', out);
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        if (*c < ' ') {
            fprintf(out, "\\u%04x", *c);
        } else {
            fputs(*c == '"' || *c == '\\' ? "\\" : "", out);
            fputc(*c, out);
        }
    }
    fputc('"', out);
}

static bool is_control(char c) {
    return (unsigned char)c < ' ' || c == '\x7f';
}

static bool is_markdown_markup(const char *text, const char *c) {
    bool inside_word =
        c > text && c[-1] != ' ' && c[-1] != '_' && c[1] && c[1] != ' ' && c[1] != '_';
    return strchr("\\|`*[]<>&~$", *c) || (*c == '_' && !inside_word);
}

void dcop_write_plain(FILE *out, const char *text, size_t length) {
    for (const char *c = text; c < text + length; c++) {
        fputc(is_control(*c) ? ' ' : *c, out);
    }
}

void dcop_write_text(FILE *out, const char *text, dcop_sheet_format format) {
    if (format == DCOP_AS_CSV) {
        write_csv(out, text);
        return;
    }
    if (format == DCOP_AS_JSON) {
        write_json(out, text);
        return;
    }
    if (format == DCOP_AS_LATEX) {
        dcop_write_latex(out, text);
        return;
    }

    for (const char *c = text; *c; c++) {
        bool keeps_line = *c == '\n' && format == DCOP_AS_HTML;
        if (is_control(*c) && !keeps_line) {
            fputc(' ', out);
        } else if (format == DCOP_AS_HTML && dcop_is_noncharacter(c)) {
            fputs(DCOP_REPLACEMENT, out);
            c += 2;
        } else if (format == DCOP_AS_HTML && strchr("&<>\"'", *c)) {
            fprintf(out, "&#%d;", *c);
        } else if (format == DCOP_AS_MARKDOWN && is_markdown_markup(text, c)) {
            fprintf(out, "\\%c", *c);
        } else {
            fputc(*c, out);
        }
    }
}
