#include "sheets/grid.h"

#include "sheets/numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool dcop_with_scratch(void (*work)(dcop_scratch *scratch, FILE *out, const void *what), FILE *out,
                       const void *what, dcop_error *error) {
    /* A local variable that changes would be indeterminate after the jump. */
    dcop_scratch *volatile scratch = calloc(1, sizeof(dcop_scratch));
    if (!scratch) {
        return dcop_fail_memory(error);
    }
    if (setjmp(scratch->failure) == 0) {
        work(scratch, out, what);
    }
    bool ok = !scratch->arena.failed || dcop_fail_memory(error);
    dcop_arena_free(&scratch->arena);
    free(scratch);
    return ok;
}

void *dcop_needed(dcop_scratch *scratch, void *memory) {
    if (!memory) {
        scratch->arena.failed = true;
        longjmp(scratch->failure, 1);
    }
    return memory;
}

const char *dcop_joined(dcop_scratch *scratch, const char *first, const char *separator,
                        const char *second) {
    if (!*first || !*second) {
        return *first ? first : second;
    }
    return DCOP_SCRATCH_FORMAT(scratch, "%s%s%s", first, separator, second);
}

static const char *kept(dcop_scratch *scratch, const char *text) {
    return dcop_needed(scratch, dcop_arena_text(&scratch->arena, text));
}

static void fill(dcop_grid *grid, dcop_grid_column *column, const dcop_sheet *sheet, size_t source,
                 bool is_typeset) {
    bool has_margin = is_typeset && dcop_joins_mean(sheet, source + 1);
    int decimals = dcop_column_decimals(sheet, source);
    for (size_t row = 0; row < grid->rows; row++) {
        dcop_cell cell = dcop_sheet_at(sheet, row, source);
        bool has_own_margin =
            has_margin && dcop_sheet_at(sheet, row, source + 1).type != DCOP_CELL_NULL;
        dcop_entry *entry = &column->entries[row];
        entry->is_number = !isnan(dcop_cell_number(cell));
        if (!entry->is_number) {
            entry->text = cell.type == DCOP_CELL_TEXT ? cell.text : NULL;
        } else if (!is_typeset) {
            entry->text = kept(grid->scratch, dcop_rounded(cell, decimals).text);
        } else if (column->is_label) {
            entry->text = DCOP_SCRATCH_FORMAT(grid->scratch, "%.9g", dcop_cell_number(cell));
        } else {
            dcop_label mean, margin;
            dcop_round_for_paper(sheet, row, source, decimals, &mean, has_margin ? &margin : NULL);
            entry->text = kept(grid->scratch, mean.text);
            entry->margin = has_own_margin ? kept(grid->scratch, margin.text) : NULL;
        }
    }
}

dcop_grid dcop_grid_of(dcop_scratch *scratch, const dcop_sheet *sheet, dcop_sheet_format format) {
    bool is_typeset = dcop_is_typeset(format);
    dcop_grid grid = {scratch, DCOP_SCRATCH_NEW(scratch, dcop_grid_column, sheet->columns.count),
                      .rows = dcop_sheet_rows(sheet)};
    for (size_t i = 0; i < sheet->columns.count; i++) {
        const char *name = sheet->columns.items[i];
        bool is_numeric = dcop_is_numeric(sheet, i);
        dcop_grid_column *column = &grid.columns[grid.column_count++];
        *column = (dcop_grid_column){name,
                                     is_typeset ? kept(scratch, dcop_heading_of(name).text) : name,
                                     DCOP_SCRATCH_NEW(scratch, dcop_entry, grid.rows),
                                     is_numeric,
                                     dcop_is_label(name),
                                     dcop_is_label(name) && is_numeric};
        fill(&grid, column, sheet, i, is_typeset);
        i += is_typeset && dcop_joins_mean(sheet, i + 1);
    }
    return grid;
}

const char *dcop_label_at(const dcop_grid_column *column, size_t row) {
    return column->entries[row].text ? column->entries[row].text : "";
}

static bool starts_group(const dcop_grid *grid, size_t row, size_t columns) {
    bool starts = row == 0;
    for (const dcop_grid_column *it = grid->columns; !starts && it < grid->columns + columns;
         it++) {
        starts = strcmp(dcop_label_at(it, row - 1), dcop_label_at(it, row)) != 0;
    }
    return starts;
}

static const char *subheading(const dcop_grid *grid, size_t row, size_t columns) {
    const char *text = "";
    for (const dcop_grid_column *it = grid->columns; it < grid->columns + columns; it++) {
        const char *label = dcop_label_at(it, row);
        if (it->is_setting && *label) {
            label = dcop_joined(grid->scratch, it->heading, " = ", label);
        }
        text = dcop_joined(grid->scratch, text, "; ", label);
    }
    return kept(grid->scratch, *text ? text : "-");
}

dcop_grid dcop_grouped(dcop_grid grid) {
    size_t labels = 0, columns = 0;
    for (size_t i = 0; i < grid.column_count; i++) {
        labels += grid.columns[i].is_label;
    }
    /* The last label stays, to name the rows. */
    for (; columns + 1 < labels && grid.columns[columns].is_label; columns++) {
        size_t groups = 0;
        for (size_t row = 0; row < grid.rows; row++) {
            groups += starts_group(&grid, row, columns + 1);
        }
        if (grid.rows == 0 || 2 * groups > grid.rows) {
            break;
        }
    }
    grid.subheadings = columns ? DCOP_SCRATCH_NEW(grid.scratch, const char *, grid.rows) : NULL;
    for (size_t row = 0; columns && row < grid.rows; row++) {
        grid.subheadings[row] = starts_group(&grid, row, columns) ? subheading(&grid, row, columns)
                                                                  : grid.subheadings[row - 1];
    }
    grid.columns += columns;
    grid.column_count -= columns;
    return grid;
}

const char *dcop_subheading_above(const dcop_grid *grid, size_t row) {
    const char **all = grid->subheadings;
    return all && (row == 0 || all[row] != all[row - 1]) ? all[row] : NULL;
}
