/* A table of positions or links, as people and spreadsheets save it. csv.c finds its header and
 * rows, and columns.c reads its columns. The builder's `file` names the table. */
#pragma once

#include "formats/layout/titles.h"
#include "model/builder.h"

typedef struct {
    long line;
    int count; /* of its cells, without empty ones at its end */
    bool is_comment;
    char **cells;
} dcop_csv_row;

typedef struct {
    int place, rank;       /* in a row, and of its title; each is -1 if there is none */
    const dcop_unit *unit; /* NULL if the table gives none */
} dcop_csv_column;

typedef struct {
    /* The caller sets these. */
    dcop_builder *builder;
    const dcop_column *kinds; /* the columns that it knows; ends with one that has no keys */
    int last_numbers;         /* with no header, a row ends with at least this many numbers */
    const char *forms;        /* says what is read, for a file that is no such table */

    char separator;
    dcop_csv_row header, units; /* with no cells if there is none */
    DCOP_VECTOR(dcop_csv_row) rows;
    dcop_csv_column columns[5]; /* one for each of `kinds` */
    dcop_arena *arena;          /* the caller's, which keeps the cells */
} dcop_csv;

/* Both fill the rows, which the caller frees. The first takes every line under the separator. */
bool dcop_csv_split(dcop_csv *csv, const char *text);
bool dcop_csv_read(dcop_csv *csv, const char *text);
const char *dcop_csv_cell(const dcop_csv_row *row, int place); /* "" if there is none */
double dcop_csv_number(const char *cell); /* with either decimal mark; NaN if it is none */

/* Places each column whose title is known. In a table with no further columns, unknown titles with
 * a unit stand for the `count` columns from `first` on. */
bool dcop_csv_find_columns(dcop_csv *csv, int first, int count);
bool dcop_csv_is_spare(const dcop_csv *csv, int place); /* no column has been placed there */
/* Fails unless every row fills the columns before `end`, with sound numbers from `first_number`. */
bool dcop_csv_check(dcop_csv *csv, int first_number, int end);
