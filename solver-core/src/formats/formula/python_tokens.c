#include "formats/formula/python.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* Each word has a space on both sides. */
static const char keywords[] = " and or not in is if elif else for break continue return pass ";
static const char program_words[] = " import from while def class lambda try with global raise "
                                    "assert del yield ";

static bool is_name_part(char c) {
    return c == '_' || dcop_is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') ||
           (unsigned char)c >= 0x80;
}

/* Makes the next `length` characters the token. */
static char *take(dcop_python *in, dcop_token_kind kind, size_t length) {
    char *text = DCOP_NEW(&in->formula->arena, char, length + 1);
    if (!text) {
        dcop_build_memory_error(&in->formula->reader->builder);
        return NULL;
    }
    in->kind = kind;
    in->text = memcpy(text, in->rest, length);
    in->rest += length;
    return text;
}

static void take_number(dcop_python *in) {
    int letter = in->rest[0] == '0' ? tolower((unsigned char)in->rest[1]) : 0;
    int base = letter == 'x' ? 16 : letter == 'o' ? 8 : letter == 'b' ? 2 : 10;
    const char *end = base == 10 ? in->rest + strspn(in->rest, "0123456789_.")
                                 : in->rest + 2 + strspn(in->rest + 2, "0123456789abcdefABCDEF_");
    if ((*end == 'e' || *end == 'E') && dcop_is_digit(end[1 + (end[1] == '-' || end[1] == '+')])) {
        end += 2 + strspn(end + 2, "0123456789");
    }
    char *text = take(in, TOKEN_CONSTANT, (size_t)(end - in->rest)), *to = text, *stop;
    if (!text) {
        return;
    }
    for (const char *from = text; *from; from++) {
        *to = *from;
        to += *from != '_';
    }
    *to = '\0';
    errno = 0;
    in->constant = base == 10 && strpbrk(text, ".eE")
                       ? DCOP_FRACTION(strtod(text, &stop))
                       : DCOP_WHOLE(strtoll(text + (base == 10 ? 0 : 2), &stop, base));
    if (*stop || (errno && dcop_value_real(in->constant) > 1)) {
        dcop_formula_error(in->formula, "the number %.60s is faulty or overflows", text);
    }
}

static void take_text(dcop_python *in) {
    char quote = *in->rest++;
    const char *end = in->rest;
    while (*end && *end != quote && *end != '\n') {
        end += *end == '\\' && end[1] ? 2 : 1;
    }
    if (*end != quote) {
        dcop_formula_error(in->formula, "a quote is not closed");
        return;
    }
    char *text = take(in, TOKEN_CONSTANT, (size_t)(end - in->rest)), *to = text;
    if (!text) {
        return;
    }
    for (const char *from = text; *from; *to++ = *from++) {
        if (*from == '\\' && !strchr("\\'\"", *++from)) {
            dcop_formula_error(in->formula, "the escape \\%c is not read", *from);
        }
    }
    *to = '\0';
    in->rest++;
    in->constant = (dcop_value){.kind = VALUE_TEXT, .text = text};
}

static void take_name(dcop_python *in) {
    size_t length = 0;
    while (is_name_part(in->rest[length])) {
        length++;
    }
    const char *name = take(in, TOKEN_NAME, length);
    if (name && (strcmp(name, "True") == 0 || strcmp(name, "False") == 0)) {
        in->kind = TOKEN_CONSTANT;
        in->constant = DCOP_WHOLE(*name == 'T');
    } else if (name && (dcop_is_among(name, keywords) || dcop_is_among(name, program_words))) {
        in->kind = TOKEN_SYMBOL;
    }
}

static void take_symbol(dcop_python *in) {
    const char *c = in->rest;
    size_t length = c[1] == c[0] && strchr("*/<>", *c) ? 2 : 1;
    length += c[length] == '=' && strchr("+-*/%&|^<>=!", *c);
    in->brackets += (strchr("([{", *c) != NULL) - (strchr(")]}", *c) != NULL);
    take(in, TOKEN_SYMBOL, length);
}

/* Skips spaces and comments. True if that ends a statement's line. */
static bool skip_blanks(dcop_python *in) {
    bool new_line = false;
    for (const char *line = in->rest;; in->rest++) {
        in->rest += *in->rest == '#' ? strcspn(in->rest, "\n") : 0;
        if (in->rest[0] == '\\' && in->rest[1] == '\n') {
            in->rest++;
        } else if (*in->rest == '\n' && in->brackets == 0) {
            new_line = true;
            line = in->rest + 1;
        } else if (!dcop_is_space(*in->rest)) {
            in->indent = new_line ? (int)(in->rest - line) : in->indent;
            return new_line;
        }
    }
}

void dcop_python_advance(dcop_python *in) {
    bool new_line = skip_blanks(in);
    char c = *in->rest;
    in->kind = c ? TOKEN_NEWLINE : TOKEN_END;
    if (new_line || !c) {
        in->text = "";
    } else if (dcop_is_digit(in->rest[c == '.'])) {
        take_number(in);
    } else if (c == '\'' || c == '"') {
        take_text(in);
    } else if (is_name_part(c)) {
        take_name(in);
    } else {
        take_symbol(in);
    }
    in->kind = in->formula->reader->builder.failed ? TOKEN_END : in->kind;
}

void dcop_python_start(dcop_python *in, dcop_formula *formula, const char *text) {
    *in = (dcop_python){.formula = formula, .rest = text, .indent = (int)strspn(text, " \t")};
    dcop_python_advance(in);
    if (in->kind == TOKEN_NEWLINE) {
        dcop_python_advance(in);
    }
}

bool dcop_python_sees(const dcop_python *in, const char *symbol) {
    return in->kind == TOKEN_SYMBOL && strcmp(in->text, symbol) == 0;
}

bool dcop_python_takes(dcop_python *in, const char *symbol) {
    bool seen = dcop_python_sees(in, symbol);
    if (seen) {
        dcop_python_advance(in);
    }
    return seen;
}

bool dcop_python_needs(dcop_python *in, const char *symbol) {
    return dcop_python_takes(in, symbol) || dcop_python_unexpected(in);
}

dcop_term *dcop_python_unexpected(dcop_python *in) {
    if (in->kind == TOKEN_END || in->kind == TOKEN_NEWLINE) {
        dcop_formula_error(in->formula, "the formula, or a line of it, ends too early");
    } else if (in->kind == TOKEN_SYMBOL &&
               (dcop_is_among(in->text, program_words) || strcmp(in->text, ".") == 0)) {
        dcop_formula_error(in->formula,
                           "'%s' makes it a program, and programs are never run; write it as an "
                           "expression or a table",
                           in->text);
    } else {
        dcop_formula_error(in->formula, "'%.60s' is not expected before '%.20s'", in->text,
                           in->rest);
    }
    in->kind = TOKEN_END;
    return NULL;
}

dcop_term *dcop_python_nested(dcop_python *in, dcop_term *(*parse)(dcop_python *)) {
    if (in->depth == DCOP_MOST_FORMULA_DEPTH) {
        dcop_formula_error(in->formula, "the limit for nesting is %d levels", in->depth);
        in->kind = TOKEN_END;
        return NULL;
    }
    in->depth++;
    dcop_term *term = parse(in);
    in->depth--;
    return term;
}
