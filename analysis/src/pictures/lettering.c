#include "pictures/lettering.h"

#include <string.h>

/* In a sans-serif font. A character of three bytes or more is most often one of the wide East Asian
 * ones. */
static double letter_cm(char byte) {
    unsigned char c = (unsigned char)byte;
    double share = (c & 0xc0) == 0x80          ? 0
                   : c >= 0xe3                 ? 1.7
                   : strchr("mwMW=&%<>+#@", c) ? 1.5
                   : strchr(" .,;:'|ijlI", c)  ? 0.55
                   : strchr("-()frt", c)       ? 0.7
                   : c >= 'A' && c <= 'Z'      ? 1.2
                                               : 1.05;
    return share * DCOP_LETTER_CM;
}

double dcop_text_cm(const char *text) {
    double width = 0;
    for (const char *c = text; *c; c++) {
        width += letter_cm(*c);
    }
    return width;
}

/* The quotes are single, since gnuplot runs backquotes and expands @ anywhere else. */
void dcop_write_string(const dcop_script *script, const char *text, size_t length, bool is_tic) {
    FILE *out = script->out;
    fputc('\'', out);
    for (const char *c = text; c < text + length; c++) {
        if (dcop_is_noncharacter(c)) {
            fputs(DCOP_REPLACEMENT, out);
            c += 2;
        } else if (!script->pdf && (*c == '&' || *c == '>')) {
            fputs(*c == '&' ? DCOP_AMPERSAND_STAND_IN : DCOP_GREATER_STAND_IN, out);
        } else if (*c == '\'' || (*c == '%' && is_tic)) {
            fprintf(out, "%c%c", *c, *c);
        } else {
            fputc((unsigned char)*c < ' ' ? ' ' : *c, out);
        }
    }
    fputc('\'', out);
}

/* A line ends at a space, unless one word is too long for it. */
static size_t line_length(const char *text, double room) {
    size_t length = 0, last_space = 0;
    double width = 0;
    for (; text[length]; length++) {
        last_space = text[length] == ' ' ? length : last_space;
        bool starts_letter = letter_cm(text[length]) > 0;
        width += letter_cm(text[length]);
        if (width > room + 1e-9 && starts_letter && length > 0) {
            return last_space > 0 ? last_space : length;
        }
    }
    return length;
}

double dcop_write_lines(const dcop_script *script, const char *text, dcop_spot top, double room,
                        const char *manner) {
    int lines = 0;
    for (const char *line = text; line && *line; lines++) {
        size_t length = line_length(line, room);
        double down = (lines + 0.5) * DCOP_LINE_CM;
        bool is_upright = !strstr(manner, "rotate");
        if (script->out) {
            fputs("set label ", script->out);
            dcop_write_string(script, line, length, false);
            fprintf(script->out, " at screen %g, %g %s front\n",
                    (top.x + (is_upright ? 0 : down)) / script->width,
                    1 - (top.y + (is_upright ? down : 0)) / script->height, manner);
        }
        line += length + strspn(line + length, " ");
    }
    return lines * DCOP_LINE_CM;
}

void dcop_flush_labels(const dcop_script *script) {
    if (script->out) {
        fputs("plot NaN\nunset label\n", script->out);
    }
}
