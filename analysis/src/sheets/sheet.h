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

static inline bool dcop_is_for_programs(dcop_sheet_format format) {
    return format == DCOP_AS_CSV || format == DCOP_AS_JSON;
}

void dcop_sheet_column(dcop_sheet *sheet, const char *name);
void dcop_sheet_add(dcop_sheet *sheet, dcop_cell cell);    /* a text is copied */
void dcop_sheet_text(dcop_sheet *sheet, const char *text); /* NULL gives a null */
void dcop_sheet_integer(dcop_sheet *sheet, int64_t integer);
void dcop_sheet_real(dcop_sheet *sheet, double real); /* one that is not finite gives a null */
void dcop_sheet_free(dcop_sheet *sheet);

size_t dcop_sheet_rows(const dcop_sheet *sheet);
dcop_cell dcop_sheet_at(const dcop_sheet *sheet, size_t row, size_t column);
double dcop_cell_number(dcop_cell cell);    /* NaN for a null or a text */
const char *dcop_cell_text(dcop_cell cell); /* "" for a null or a number */
/* The first row after `first` whose text in that column differs, or `end`. */
size_t dcop_end_of_group(const dcop_sheet *rows, size_t column, size_t first, size_t end);

bool dcop_sheet_format_find(const char *name, dcop_sheet_format *format, dcop_error *error);
/* CSV and JSON keep 15 digits; the others round for reading. Text stays text in each. A table fits
 * the terminal that it goes to, and LaTeX fits a page. */
bool dcop_sheet_write(FILE *out, const dcop_sheet *sheet, dcop_sheet_format format,
                      dcop_error *error);

typedef struct {
    dcop_sheet_format format;
    /* A sheet with a title is one of our own. The title takes over the labels that all rows share,
     * and ends with the caveat unless that is NULL. CSV and JSON stay plain. */
    const char *title, *caveat;
    const char *columns; /* NULL for the usual ones, "all", or names between commas */
    double width_cm;     /* in LaTeX; 0 for a column or else a page */
} dcop_table_look;

bool dcop_sheet_print(FILE *out, const dcop_sheet *sheet, const dcop_table_look *look,
                      dcop_error *error);
/* Refuses a name in a look's `columns` that none of the sheets has. */
bool dcop_check_columns(const dcop_sheet *sheets, size_t count, const char *list,
                        dcop_error *error);

void dcop_write_text(FILE *out, const char *text, dcop_sheet_format format);
/* So many bytes of a text, as DCOP_AS_TABLE has them. */
void dcop_write_plain(FILE *out, const char *text, size_t length);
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
/* Whether a column of this name says what a row is about. */
bool dcop_is_label(const char *column);
/* Whether a label goes on with KEY=VALUE here, as a user's own "(p=0.7)" or "k = 1" does not. */
bool dcop_is_setting_at(const char *word);
/* Whether a column is the 95% margin of the one before it. */
bool dcop_is_margin_of(const char *column, const char *before);
/* The column's name, but that of a margin or of an interval's end starts with the whole name of
 * what it is of, as runtime_ms_margin for plus_minus. */
dcop_heading dcop_explained_name(const dcop_sheet *sheet, size_t column);
