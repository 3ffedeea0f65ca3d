/* Prints a sheet under a title, for people. */
#include "analysis/sheet.h"

#include <stdlib.h>
#include <string.h>

static bool same_cell(dcop_cell a, dcop_cell b) {
    return a.type == b.type &&
           (a.type == DCOP_CELL_NULL || (a.type == DCOP_CELL_TEXT && strcmp(a.text, b.text) == 0));
}

/* Whether a column can be left out of the table. It must be one that the saved queries use as a
 * label, and be empty or have the same text in every row. That text then goes into the caption. */
static bool says_nothing(const dcop_sheet *sheet, size_t column) {
    char word[64];
    snprintf(word, sizeof word, " %s ", sheet->columns.items[column]);
    size_t rows = dcop_sheet_rows(sheet);
    if (rows == 0 || !strstr(" family method instances on network density agents runtime_ms "
                             "runtime_saving runtime_margin times_faster ",
                             word)) {
        return false;
    }
    for (size_t row = 0; row < rows; row++) {
        if (!same_cell(dcop_sheet_at(sheet, 0, column), dcop_sheet_at(sheet, row, column))) {
            return false;
        }
    }
    return true;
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
        if (!says_nothing(sheet, column)) {
            dcop_sheet_column(&narrow, sheet->columns.items[column]);
            narrow.arena.failed |= !DCOP_PUSH(&kept, column);
        }
    }
    for (size_t row = 0; row < dcop_sheet_rows(sheet); row++) {
        for (size_t i = 0; i < kept.count; i++) {
            dcop_sheet_add(&narrow, dcop_sheet_at(sheet, row, kept.items[i]));
        }
    }

    write_caption(out, title, caveat, sheet, format);
    bool ok = dcop_sheet_write(out, &narrow, format, error);
    free(kept.items);
    dcop_sheet_free(&narrow);
    return ok;
}
