#include "sheets/sheet.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

void dcop_sheet_column(dcop_sheet *sheet, const char *name) {
    sheet->arena.failed |= !DCOP_PUSH(&sheet->columns, dcop_arena_text(&sheet->arena, name));
}

void dcop_sheet_add(dcop_sheet *sheet, dcop_cell cell) {
    if (cell.type == DCOP_CELL_TEXT) {
        cell.text = cell.text ? dcop_arena_text(&sheet->arena, cell.text) : NULL;
    }
    if ((cell.type == DCOP_CELL_TEXT && !cell.text) ||
        (cell.type == DCOP_CELL_REAL && !isfinite(cell.real))) {
        cell.type = DCOP_CELL_NULL;
    }
    sheet->arena.failed |= !DCOP_PUSH(&sheet->cells, cell);
}

void dcop_sheet_text(dcop_sheet *sheet, const char *text) {
    dcop_sheet_add(sheet, (dcop_cell){DCOP_CELL_TEXT, .text = text});
}

void dcop_sheet_integer(dcop_sheet *sheet, int64_t integer) {
    dcop_sheet_add(sheet, (dcop_cell){DCOP_CELL_INTEGER, .integer = integer});
}

void dcop_sheet_real(dcop_sheet *sheet, double real) {
    dcop_sheet_add(sheet, (dcop_cell){DCOP_CELL_REAL, .real = real});
}

void dcop_sheet_free(dcop_sheet *sheet) {
    free(sheet->columns.items);
    free(sheet->cells.items);
    dcop_arena_free(&sheet->arena);
    *sheet = (dcop_sheet){0};
}

size_t dcop_sheet_rows(const dcop_sheet *sheet) {
    return sheet->columns.count ? sheet->cells.count / sheet->columns.count : 0;
}

dcop_cell dcop_sheet_at(const dcop_sheet *sheet, size_t row, size_t column) {
    assert(column < sheet->columns.count);
    return sheet->cells.items[row * sheet->columns.count + column];
}

double dcop_cell_number(dcop_cell cell) {
    if (cell.type == DCOP_CELL_INTEGER) {
        return (double)cell.integer;
    }
    return cell.type == DCOP_CELL_REAL ? cell.real : NAN;
}

const char *dcop_cell_text(dcop_cell cell) {
    return cell.type == DCOP_CELL_TEXT ? cell.text : "";
}

size_t dcop_end_of_group(const dcop_sheet *rows, size_t column, size_t first, size_t end) {
    const char *name = dcop_cell_text(dcop_sheet_at(rows, first, column));
    size_t row = first + 1;
    while (row < end && strcmp(dcop_cell_text(dcop_sheet_at(rows, row, column)), name) == 0) {
        row++;
    }
    return row;
}
