/* What the columns of a table are, by their titles, and the numbers in them. */
#include "formats/layout/csv.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

bool dcop_csv_is_spare(const dcop_csv *csv, int place) {
    for (int column = 0; csv->kinds[column].keys[0]; column++) {
        if (csv->columns[column].place == place) {
            return false;
        }
    }
    return true;
}

static dcop_csv_column column_at(const dcop_csv *csv, int column, int place) {
    dcop_csv_column found = {.place = place};
    const dcop_unit *below;
    found.rank = dcop_title_rank(&csv->kinds[column], csv->header.cells[place], &found.unit);
    dcop_title_rank(&csv->kinds[column], dcop_csv_cell(&csv->units, place), &below);
    found.unit = below ? below : found.unit;
    return found;
}

bool dcop_csv_find_columns(dcop_csv *csv, int first, int count) {
    csv->builder->line = csv->header.count ? csv->header.line : csv->rows.items[0].line;
    for (int column = 0; csv->kinds[column].keys[0]; column++) {
        dcop_csv_column best = {-1, -1, NULL}, rival = best;
        for (int place = 0; place < csv->header.count; place++) {
            dcop_csv_column here = column_at(csv, column, place);
            rival = here.rank == best.rank ? here : rival;
            best = here.rank >= 0 && (best.rank < 0 || here.rank < best.rank) ? here : best;
        }
        /* The last kind is that of clocks, which are only set aside. */
        if (best.rank >= 0 && rival.rank == best.rank && csv->kinds[column + 1].keys[0]) {
            return dcop_build_fail(csv->builder, "'%s' and '%s' could mean the same; keep one",
                                   csv->header.cells[best.place], csv->header.cells[rival.place]);
        }
        csv->columns[column] = best;
    }
    bool by_units = csv->header.count >= count && csv->header.count <= first + count;
    for (int place = csv->header.count - count; by_units && place < csv->header.count; place++) {
        by_units = dcop_csv_is_spare(csv, place) && column_at(csv, first, place).unit &&
                   !strpbrk(csv->header.cells[place], "0123456789");
    }
    for (int i = 0; by_units && i < count && csv->columns[first + i].place < 0; i++) {
        csv->columns[first + i] = column_at(csv, first + i, csv->header.count - count + i);
    }
    return true;
}

/* Whether the mark in a number such as 1,234 could separate thousands. */
static bool could_be_grouped(const char *cell) {
    cell += strcspn(cell, "0123456789.,");
    size_t whole = strspn(cell, "0123456789");
    return whole >= 1 && whole <= 3 && *cell != '0' && strlen(cell) == whole + 4;
}

/* The file as a whole must show that its points, or its commas, are decimal marks. */
typedef struct {
    const char *first; /* number with a mark */
    long first_line;
    bool proven;
} decimal_marks;

static bool check_number(dcop_csv *csv, const char *cell, decimal_marks *marks) {
    const char *mark = strpbrk(cell, ".,");
    if (mark && !marks->first) {
        *marks = (decimal_marks){cell, csv->builder->line, false};
    }
    if (mark && (*mark != *strpbrk(marks->first, ".,") || strpbrk(mark + 1, ".,"))) {
        return dcop_build_fail(
            csv->builder, "'%s' is ambiguous: use one decimal mark, and no thousands separator",
            cell);
    }
    marks->proven |=
        mark && (!could_be_grouped(cell) || *mark == (csv->separator == ';' ? ',' : '.'));
    return !isnan(dcop_csv_number(cell)) ||
           dcop_build_fail(csv->builder, "'%s' is not a number", cell);
}

bool dcop_csv_check(dcop_csv *csv, int first_number, int end) {
    dcop_builder *builder = csv->builder;
    decimal_marks marks = {0};
    for (size_t i = 0; i < csv->rows.count && !builder->failed; i++) {
        builder->line = csv->rows.items[i].line;
        for (int column = 0; column < end; column++) {
            int place = csv->columns[column].place;
            const char *cell = dcop_csv_cell(&csv->rows.items[i], place);
            if (place >= 0 && !*cell) {
                dcop_build_error(builder, "cell %d of the row is empty", place + 1);
            } else if (place >= 0 && column >= first_number) {
                check_number(csv, cell, &marks);
            }
        }
    }
    char spare[200] = "";
    for (int place = 0; place < csv->header.count; place++) {
        if (dcop_csv_is_spare(csv, place)) {
            snprintf(spare + strlen(spare), sizeof spare - strlen(spare), ", '%s'",
                     csv->header.cells[place]);
        }
    }
    if (*spare) {
        dcop_build_note(builder, "these columns of %s do not count:%s", builder->file, spare + 1);
    }
    builder->line = marks.first_line;
    if (marks.first && !marks.proven) {
        dcop_build_error(builder,
                         "'%s' is ambiguous: drop a thousands separator, or add a 0 after decimals",
                         marks.first);
    }
    return !builder->failed;
}
