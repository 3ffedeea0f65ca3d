/* Prints a sheet under a title, for people. */
#include "sheets/sheet.h"

#include "formats/text.h"

#include <stdlib.h>
#include <string.h>

static bool same_cell(dcop_cell a, dcop_cell b) {
    return a.type == b.type &&
           (a.type == DCOP_CELL_NULL || (a.type == DCOP_CELL_TEXT && strcmp(a.text, b.text) == 0));
}

/* Whether a column can be left out of the table. It must be a label of the saved queries, or a
 * figure that many studies lack, and be empty or have the same text in every row. That text then
 * goes into the caption. */
static bool says_nothing(const dcop_sheet *sheet, size_t column) {
    size_t rows = dcop_sheet_rows(sheet);
    if (rows == 0 ||
        !dcop_is_among(sheet->columns.items[column],
                       " family method instances on network density agents runtime_ms "
                       "runtime_saving runtime_margin times_faster within_sizes within_low "
                       "within_high gap_percent gap_margin gap_p90 above_best_known_percent "
                       "above_best_known_margin above_best_known_p90 energy_j energy_margin ")) {
        return false;
    }
    for (size_t row = 0; row < rows; row++) {
        if (!same_cell(dcop_sheet_at(sheet, 0, column), dcop_sheet_at(sheet, row, column))) {
            return false;
        }
    }
    return true;
}

/* A page has no room for a column that is empty, or that counts mishaps and finds none. */
static bool is_left_out(const dcop_sheet *sheet, size_t column, dcop_sheet_format format) {
    bool counts_mishaps =
        dcop_is_among(sheet->columns.items[column], " left_out failed unfinished warned ");
    bool is_blank = dcop_is_typeset(format) && dcop_sheet_rows(sheet) > 0;
    for (size_t row = 0; is_blank && row < dcop_sheet_rows(sheet); row++) {
        dcop_cell cell = dcop_sheet_at(sheet, row, column);
        is_blank = cell.type == DCOP_CELL_NULL || (counts_mishaps && dcop_cell_number(cell) == 0);
    }
    return is_blank || says_nothing(sheet, column);
}

/* Long labels that stand in several rows in turn would make a table too wide for a page. */
static size_t count_group_columns(const dcop_sheet *sheet) {
    size_t rows = dcop_sheet_rows(sheet), columns = 0;
    for (; columns + 1 < sheet->columns.count; columns++) {
        bool is_label =
            dcop_is_among(sheet->columns.items[columns], " instances network family method ");
        size_t groups = 0;
        for (size_t row = 0; is_label && row < rows; row++) {
            is_label = dcop_sheet_at(sheet, row, columns).type == DCOP_CELL_TEXT;
            groups += is_label && dcop_sheet_starts_group(sheet, row, columns + 1);
        }
        if (!is_label || rows == 0 || 2 * groups > rows) {
            break;
        }
    }
    return columns;
}

static void write_caption(FILE *out, const char *title, const char *caveat, const dcop_sheet *sheet,
                          dcop_sheet_format format) {
    fputs(format == DCOP_AS_LATEX ? "% " : format == DCOP_AS_HTML ? "<p class=caption>" : "", out);
    dcop_write_text(out, title, format);
    bool first = true;
    for (size_t column = 0; column < sheet->columns.count; column++) {
        if (says_nothing(sheet, column) && dcop_sheet_at(sheet, 0, column).type == DCOP_CELL_TEXT) {
            fputs(first ? " (" : "; ", out);
            dcop_write_text(out, dcop_sheet_at(sheet, 0, column).text, format);
            first = false;
        }
    }
    fputs(first ? "" : ")", out);
    if (caveat) {
        fputs("; ", out);
        dcop_write_text(out, caveat, format);
    }
    fputs(format == DCOP_AS_HTML ? "</p>\n" : format == DCOP_AS_LATEX ? "\n" : "\n\n", out);
}

bool dcop_sheet_present(FILE *out, const char *title, const char *caveat, const dcop_sheet *sheet,
                        dcop_sheet_format format, dcop_error *error) {
    if (format == DCOP_AS_CSV || format == DCOP_AS_JSON) {
        return dcop_sheet_write(out, sheet, format, error);
    }

    dcop_sheet narrow = {.arena.failed = sheet->arena.failed};
    DCOP_VECTOR(size_t) kept = {0};
    for (size_t column = 0; column < sheet->columns.count; column++) {
        if (!is_left_out(sheet, column, format)) {
            dcop_sheet_column(&narrow, sheet->columns.items[column]);
            narrow.arena.failed |= !DCOP_PUSH(&kept, column);
        }
    }
    for (size_t row = 0; row < dcop_sheet_rows(sheet); row++) {
        for (size_t i = 0; i < kept.count; i++) {
            dcop_sheet_add(&narrow, dcop_sheet_at(sheet, row, kept.items[i]));
        }
    }

    if (format == DCOP_AS_LATEX && !narrow.arena.failed) {
        narrow.group_columns = count_group_columns(&narrow);
    }
    write_caption(out, title, caveat, sheet, format);
    bool ok = dcop_sheet_write(out, &narrow, format, error);
    free(kept.items);
    dcop_sheet_free(&narrow);
    return ok;
}
