/* Three columns of a CSV file, as people and spreadsheets save it. */
#ifndef DCOP_FORMATS_CSV_H
#define DCOP_FORMATS_CSV_H

#include "formats/layout/titles.h"
#include "model/builder.h"

enum { DCOP_CSV_COLUMNS = 3 };

typedef struct {
    long line;
    char *cells[DCOP_CSV_COLUMNS];
    double numbers[DCOP_CSV_COLUMNS];
} dcop_csv_row;

typedef struct {
    /* The caller sets these. */
    const char *header; /* the usual one, for messages */
    dcop_column columns[DCOP_CSV_COLUMNS];
    int first_number;    /* the columns from this one on hold numbers */
    bool ids_optional;   /* the first column may be absent; its cells are then NULL */
    const char *ignored; /* what further columns might hold, for a note */

    /* These are the result. With no known header, there are no titles. */
    const char *titles[DCOP_CSV_COLUMNS];
    const dcop_unit *units[DCOP_CSV_COLUMNS]; /* NULL where the file gives none */
    int width;
    char separator;
    DCOP_VECTOR(dcop_csv_row) rows; /* the caller frees them */
} dcop_csv;

/* Cuts up `text` into cells. Errors and notes go to the builder, whose `file` names the CSV file.
 */
bool dcop_csv_read(dcop_csv *csv, dcop_builder *builder, char *text);
/* Turns the cells into numbers, and applies their units. */
bool dcop_csv_numbers(dcop_csv *csv, dcop_builder *builder);

#endif
