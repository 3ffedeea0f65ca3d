#include "sheets/columns.h"

#include "base/nearest.h"
#include "formats/text.h"

#include <math.h>
#include <string.h>

dcop_choice dcop_empty_choice(dcop_scratch *scratch, const dcop_sheet *sheet) {
    return (dcop_choice){DCOP_SCRATCH_NEW(scratch, size_t, sheet->columns.count), 0};
}

bool dcop_is_chosen(const dcop_choice *choice, size_t column) {
    for (size_t i = 0; i < choice->count; i++) {
        if (choice->columns[i] == column) {
            return true;
        }
    }
    return false;
}

void dcop_choose(dcop_choice *choice, size_t column) {
    if (column != DCOP_NO_COLUMN && !dcop_is_chosen(choice, column)) {
        choice->columns[choice->count++] = column;
    }
}

size_t dcop_find_column(const dcop_sheet *sheet, const char *name) {
    for (size_t i = 0; i < sheet->columns.count; i++) {
        if (strcmp(sheet->columns.items[i], name) == 0 ||
            strcmp(dcop_explained_name(sheet, i).text, name) == 0) {
            return i;
        }
    }
    return DCOP_NO_COLUMN;
}

dcop_choice dcop_choose_named(dcop_scratch *scratch, const dcop_sheet *sheet, const char *list) {
    dcop_choice choice = dcop_empty_choice(scratch, sheet);
    for (size_t i = 0; strcmp(list, "all") == 0 && i < sheet->columns.count; i++) {
        dcop_choose(&choice, i);
    }
    for (char *rest = DCOP_SCRATCH_FORMAT(scratch, "%s", list); rest;) {
        dcop_choose(&choice, dcop_find_column(sheet, dcop_trim(strsep(&rest, ","))));
    }
    return choice;
}

static bool check_column(const dcop_sheet *sheets, size_t count, const char *name,
                         dcop_error *error) {
    dcop_nearest nearest = {.typed = name};
    for (const dcop_sheet *sheet = sheets; sheet < sheets + count; sheet++) {
        if (dcop_find_column(sheet, name) != DCOP_NO_COLUMN) {
            return true;
        }
        for (size_t i = 0; i < sheet->columns.count; i++) {
            dcop_nearest_offer(&nearest, sheet->columns.items[i]);
        }
    }
    return dcop_fail(error, DCOP_BAD_USAGE, "unknown column '%s'%s; --columns all shows them", name,
                     dcop_nearest_hint(&nearest, "column").text);
}

bool dcop_check_columns(const dcop_sheet *sheets, size_t count, const char *list,
                        dcop_error *error) {
    if (!list || strcmp(list, "all") == 0) {
        return true;
    }
    dcop_arena arena = {0};
    char *rest = dcop_arena_text(&arena, list);
    bool ok = rest || dcop_fail_memory(error);
    while (ok && rest) {
        ok = check_column(sheets, count, dcop_trim(strsep(&rest, ",")), error);
    }
    dcop_arena_free(&arena);
    return ok;
}

dcop_sheet dcop_chosen_sheet(dcop_scratch *scratch, const dcop_sheet *sheet,
                             const dcop_choice *choice, bool explains) {
    size_t count = choice->count, cells = count * dcop_sheet_rows(sheet);
    dcop_sheet chosen = {.columns = {DCOP_SCRATCH_NEW(scratch, const char *, count), count, count},
                         .cells = {DCOP_SCRATCH_NEW(scratch, dcop_cell, cells), cells, cells}};
    for (size_t i = 0; i < count; i++) {
        size_t column = choice->columns[i];
        chosen.columns.items[i] =
            explains ? DCOP_SCRATCH_FORMAT(scratch, "%s", dcop_explained_name(sheet, column).text)
                     : sheet->columns.items[column];
    }
    for (size_t i = 0; i < cells; i++) {
        chosen.cells.items[i] = dcop_sheet_at(sheet, i / count, choice->columns[i % count]);
    }
    return chosen;
}

double dcop_number_at(const dcop_sheet *sheet, size_t row, size_t column) {
    return column == DCOP_NO_COLUMN ? NAN : dcop_cell_number(dcop_sheet_at(sheet, row, column));
}

bool dcop_is_blank(const dcop_sheet *sheet, size_t column) {
    bool counts_mishaps =
        dcop_is_among(sheet->columns.items[column], "left_out failed unfinished warned");
    bool is_blank = dcop_sheet_rows(sheet) > 0;
    for (size_t row = 0; is_blank && row < dcop_sheet_rows(sheet); row++) {
        dcop_cell cell = dcop_sheet_at(sheet, row, column);
        is_blank = cell.type == DCOP_CELL_NULL || (counts_mishaps && dcop_cell_number(cell) == 0);
    }
    return is_blank;
}
