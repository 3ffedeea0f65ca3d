/* A table of results, and the formats that it is written in. Start from {0}, name the columns,
 * then add cells row by row. A failure to allocate shows when it is written. */
#pragma once

#include "base/arena.h"
#include "base/vector.h"

#include <stdint.h>
#include <stdio.h>

typedef enum { DCOP_CELL_NULL, DCOP_CELL_INTEGER, DCOP_CELL_REAL, DCOP_CELL_TEXT } dcop_cell_type;

typedef struct {
    dcop_cell_type type;
    union {
        int64_t integer;
        double real;
        const char *text;
    };
} dcop_cell;

typedef struct {
    DCOP_VECTOR(const char *) columns;
    DCOP_VECTOR(dcop_cell) cells;
    size_t group_columns; /* in LaTeX, this many leading columns of text become subheadings */
    dcop_arena arena;
} dcop_sheet;

typedef enum {
    DCOP_AS_TABLE,
    DCOP_AS_CSV,
    DCOP_AS_JSON,
    DCOP_AS_MARKDOWN,
    DCOP_AS_LATEX,
    DCOP_AS_HTML
} dcop_sheet_format;

/* In these formats columns have headings in words, and a mean shares its cell with its margin. */
static inline bool dcop_is_typeset(dcop_sheet_format format) {
    return format == DCOP_AS_LATEX || format == DCOP_AS_HTML;
}

void dcop_sheet_column(dcop_sheet *sheet, const char *name);
void dcop_sheet_add(dcop_sheet *sheet, dcop_cell cell);    /* a text is copied */
void dcop_sheet_text(dcop_sheet *sheet, const char *text); /* NULL gives a null */
void dcop_sheet_integer(dcop_sheet *sheet, int64_t integer);
void dcop_sheet_real(dcop_sheet *sheet, double real); /* one that is not finite gives a null */
void dcop_sheet_free(dcop_sheet *sheet);

size_t dcop_sheet_rows(const dcop_sheet *sheet);
dcop_cell dcop_sheet_at(const dcop_sheet *sheet, size_t row, size_t column);
/* Whether the row is the first, or differs from the one before in the texts of so many columns. */
bool dcop_sheet_starts_group(const dcop_sheet *sheet, size_t row, size_t columns);
double dcop_cell_number(dcop_cell cell); /* NaN for a null or a text */

bool dcop_sheet_format_find(const char *name, dcop_sheet_format *format, dcop_error *error);
/* CSV and JSON keep 15 digits; the others round for reading. Text stays text in each. */
bool dcop_sheet_write(FILE *out, const dcop_sheet *sheet, dcop_sheet_format format,
                      dcop_error *error);
/* The same under a title, which takes over the labels that every row shares, and ends with the
 * caveat unless that is NULL. CSV and JSON stay plain. */
bool dcop_sheet_present(FILE *out, const char *title, const char *caveat, const dcop_sheet *sheet,
                        dcop_sheet_format format, dcop_error *error);
void dcop_write_text(FILE *out, const char *text, dcop_sheet_format format);
/* Whether the text starts with one of Unicode's noncharacters that take three bytes. XML forbids
 * two of them, and no font has any, so they are written as DCOP_REPLACEMENT. */
bool dcop_is_noncharacter(const char *text);
#define DCOP_REPLACEMENT "\xef\xbf\xbd"
/* A file's name may be any bytes. One that is not UTF-8 is read as Latin-1. NULL without memory. */
const char *dcop_as_utf8(const char *text, dcop_arena *arena);

typedef struct {
    char text[256];
} dcop_heading;

dcop_heading dcop_heading_of(const char *column);
/* Whether the column is the 95% margin of the one before it. */
bool dcop_is_margin(const char *column);
