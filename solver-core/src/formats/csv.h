/* Three named columns of a CSV file, as people and spreadsheets save it. */
#ifndef DCOP_FORMATS_CSV_H
#define DCOP_FORMATS_CSV_H

#include "model/builder.h"

enum { DCOP_CSV_COLUMNS = 3 };

typedef struct {
    long line;
    char *cells[DCOP_CSV_COLUMNS];
    double numbers[DCOP_CSV_COLUMNS];
} dcop_csv_row;

typedef struct {
    /* The caller sets these. A title lists its spellings as "|x|xm|", in lower case and with only
     * letters and digits. The columns from `first_number` on hold numbers. */
    const char *header;
    const char *titles[DCOP_CSV_COLUMNS];
    int first_number;

    DCOP_VECTOR(dcop_csv_row) rows; /* the caller frees them */
} dcop_csv;

/* Cuts up `text`. Errors and notes go to the builder, whose `file` names the CSV file. */
bool dcop_csv_read(dcop_csv *csv, dcop_builder *builder, char *text);

#endif
