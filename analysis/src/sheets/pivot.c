#include "sheets/pivot.h"

#include "base/units.h"
#include "sheets/labels.h"

#include <ctype.h>
#include <stdlib.h>

typedef struct {
    const dcop_grid_column *column;
    double *order; /* for each row: its number, or else the first row with its text */
} key;

typedef struct {
    key *keys;
    size_t count;
    size_t *place;  /* for each row, which of the distinct combinations of the keys it has */
    size_t *sample; /* for each of those, a row that has it */
    size_t length;
} axis;

static void add_key(axis *line, const dcop_grid *grid, const dcop_grid_column *column) {
    double *order = DCOP_SCRATCH_NEW(grid->scratch, double, grid->rows);
    const size_t *firsts = dcop_first_alike(grid, column);
    for (size_t row = 0; row < grid->rows; row++) {
        if (!column->is_numeric) {
            order[row] = (double)firsts[row];
        } else if (!dcop_parse_real(dcop_label_at(column, row), &order[row])) {
            order[row] = -1e300;
        }
    }
    line->keys[line->count++] = (key){column, order};
}

static int by_keys(const void *left, const void *right, void *context) {
    const axis *line = context;
    for (const key *it = line->keys; it < line->keys + line->count; it++) {
        double a = it->order[*(const size_t *)left], b = it->order[*(const size_t *)right];
        if (a != b) {
            return a < b ? -1 : 1;
        }
    }
    return 0;
}

static void place_rows(axis *line, const dcop_grid *grid) {
    size_t *rows = line->sample = DCOP_SCRATCH_NEW(grid->scratch, size_t, grid->rows);
    line->place = DCOP_SCRATCH_NEW(grid->scratch, size_t, grid->rows);
    for (size_t row = 0; row < grid->rows; row++) {
        rows[row] = row;
    }
    qsort_r(rows, grid->rows, sizeof *rows, by_keys, line);
    for (size_t i = 0; i < grid->rows; i++) {
        if (i == 0 || by_keys(&rows[line->length - 1], &rows[i], line) != 0) {
            rows[line->length++] = rows[i];
        }
        line->place[rows[i]] = line->length - 1;
    }
}

/* The rivals come last, so that they are neighbours under each of the conditions. */
static axis make_rows(const dcop_grid *grid, size_t across) {
    axis down = {.keys = DCOP_SCRATCH_NEW(grid->scratch, key, grid->column_count)};
    for (int takes_rivals = 0; takes_rivals < 2; takes_rivals++) {
        for (size_t i = 0; i < grid->column_count; i++) {
            const dcop_grid_column *column = &grid->columns[i];
            if (column->is_label && i != across && dcop_names_rivals(column) == takes_rivals) {
                add_key(&down, grid, column);
            }
        }
    }
    place_rows(&down, grid);
    return down;
}

static dcop_entry *add_column(dcop_grid *grid, dcop_grid_column column) {
    column.entries = DCOP_SCRATCH_NEW(grid->scratch, dcop_entry, grid->rows);
    for (size_t row = 0; row < grid->rows; row++) {
        column.entries[row].text = "";
    }
    grid->columns[grid->column_count++] = column;
    return column.entries;
}

bool dcop_pivot(const dcop_grid *grid, size_t across, dcop_grid *pivoted) {
    dcop_scratch *scratch = grid->scratch;
    axis down = make_rows(grid, across), along = {.keys = &(key){0}};
    add_key(&along, grid, &grid->columns[across]);
    place_rows(&along, grid);
    size_t *figures = DCOP_SCRATCH_NEW(scratch, size_t, grid->column_count), count = 0;
    for (size_t i = 0; i < grid->column_count; i++) {
        figures[count] = i;
        count += !grid->columns[i].is_label;
    }
    if (count == 0 || down.count == 0 || down.length * along.length > 2 * grid->rows) {
        return false;
    }

    *pivoted = (dcop_grid){
        scratch, DCOP_SCRATCH_NEW(scratch, dcop_grid_column, 1 + down.count + along.length),
        .rows = count * down.length, .spanner = grid->columns[across].heading};
    if (count == 1) {
        const char *by = pivoted->spanner;
        pivoted->spanner =
            DCOP_SCRATCH_FORMAT(scratch, "%s by %c%s", grid->columns[*figures].heading,
                                tolower((unsigned char)*by), by + (*by != '\0'));
    } else {
        dcop_entry *names = add_column(pivoted, (dcop_grid_column){"", "", .is_label = true});
        for (size_t row = 0; row < pivoted->rows; row++) {
            names[row].text = grid->columns[figures[row / down.length]].heading;
        }
    }
    for (const key *it = down.keys; it < down.keys + down.count; it++) {
        dcop_entry *labels = add_column(pivoted, *it->column);
        for (size_t row = 0; row < pivoted->rows; row++) {
            labels[row] = it->column->entries[down.sample[row % down.length]];
        }
    }

    dcop_grid_column *cells = pivoted->columns + pivoted->column_count;
    for (size_t i = 0; i < along.length; i++) {
        const char *heading = dcop_label_at(&grid->columns[across], along.sample[i]);
        add_column(pivoted, (dcop_grid_column){"", *heading ? heading : "-", .is_numeric = true});
    }
    for (size_t i = 0; i < count * grid->rows; i++) {
        size_t figure = i / grid->rows, row = i % grid->rows;
        dcop_entry *cell = &cells[along.place[row]].entries[figure * down.length + down.place[row]];
        if (!cell->text || *cell->text) {
            return false;
        }
        *cell = grid->columns[figures[figure]].entries[row];
    }
    return true;
}
