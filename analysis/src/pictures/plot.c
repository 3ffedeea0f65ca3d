/* Reads the sheet of a plot. */
#include "pictures/plot.h"

#include <string.h>

static dcop_cell cell_at(const dcop_plot *plot, size_t row, const char *column) {
    for (size_t i = 0; i < plot->rows->columns.count; i++) {
        if (strcmp(plot->rows->columns.items[i], column) == 0) {
            return dcop_sheet_at(plot->rows, row, i);
        }
    }
    return (dcop_cell){0};
}

double dcop_plot_number(const dcop_plot *plot, size_t row, const char *column) {
    return dcop_cell_number(cell_at(plot, row, column));
}

const char *dcop_plot_text(const dcop_plot *plot, size_t row, const char *column) {
    return dcop_cell_text(cell_at(plot, row, column));
}

const char *dcop_plot_name(const dcop_plot *plot, size_t row, size_t column) {
    return dcop_cell_text(dcop_sheet_at(plot->rows, row, column));
}

dcop_plot dcop_plot_group(const dcop_plot *plot, size_t column, size_t first) {
    dcop_plot group = *plot;
    group.first = first;
    group.end = dcop_end_of_group(plot->rows, column, first, plot->end);
    return group;
}

size_t dcop_plot_count_panels(const dcop_plot *plot) {
    size_t count = 0;
    for (size_t row = plot->first; row < plot->end; count++) {
        row = dcop_end_of_group(plot->rows, DCOP_PLOT_PANEL, row, plot->end);
    }
    return count;
}

bool dcop_write_plot_points(FILE *out, const void *what, dcop_error *error) {
    const dcop_plot *plot = what;
    dcop_sheet points = *plot->rows;
    points.cells.items += plot->first * points.columns.count;
    points.cells.count = (plot->end - plot->first) * points.columns.count;
    return dcop_sheet_write(out, &points, DCOP_AS_CSV, error);
}
