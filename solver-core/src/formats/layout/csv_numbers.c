/* The numbers in a CSV file, with either decimal mark. */
#include "formats/layout/csv.h"

#include "base/units.h"

#include <string.h>

/* Whether the mark in a number such as 1,234 could separate thousands. */
static bool could_be_grouped(const char *cell) {
    cell += *cell == '-' || *cell == '+';
    size_t whole = strspn(cell, "0123456789");
    return whole >= 1 && whole <= 3 && *cell != '0' && strlen(cell) == whole + 4;
}

/* The file as a whole must show that its points, or its commas, are decimal marks. */
static bool check_decimal_marks(const dcop_csv *csv, dcop_builder *builder) {
    const char *first = NULL;
    long first_line = 0;
    bool proven = false;
    for (size_t i = 0; i < csv->rows.count; i++) {
        for (int column = csv->first_number; column < DCOP_CSV_COLUMNS; column++) {
            const char *cell = csv->rows.items[i].cells[column], *mark = strpbrk(cell, ".,");
            if (!mark) {
                continue;
            }
            builder->line = csv->rows.items[i].line;
            first_line = first ? first_line : builder->line;
            first = first ? first : cell;
            if (*mark != *strpbrk(first, ".,") || strpbrk(mark + 1, ".,")) {
                return dcop_build_fail(builder,
                                       "'%s' is ambiguous: use one decimal mark throughout, and "
                                       "no thousands separator",
                                       cell);
            }
            proven |= !could_be_grouped(cell) || *mark == (csv->separator == ';' ? ',' : '.');
        }
    }
    builder->line = first_line;
    return !first || proven ||
           dcop_build_fail(builder,
                           "'%s' is ambiguous: its mark may be decimal or separate thousands. "
                           "Drop a separator, or add a 0 after decimals",
                           first);
}

static bool read_numbers(dcop_csv *csv, dcop_builder *builder) {
    for (size_t i = 0; i < csv->rows.count; i++) {
        dcop_csv_row *row = &csv->rows.items[i];
        builder->line = row->line;
        for (int column = csv->first_number; column < DCOP_CSV_COLUMNS; column++) {
            char *cell = row->cells[column], *comma = strchr(cell, ',');
            if (comma) {
                *comma = '.';
            }
            if (strncmp(cell, "\xe2\x88\x92", 3) == 0) { /* a typeset minus */
                cell += 2;
                *cell = '-';
            }
            if (!dcop_parse_real(cell, &row->numbers[column])) {
                return dcop_build_fail(builder, "'%s' is not a number", cell);
            }
            row->numbers[column] *= csv->units[column] ? csv->units[column]->factor : 1;
        }
    }
    return true;
}

bool dcop_csv_numbers(dcop_csv *csv, dcop_builder *builder) {
    return check_decimal_marks(csv, builder) && read_numbers(csv, builder);
}
