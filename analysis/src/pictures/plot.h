/* What a plot shows. */
#pragma once

#include "base/output.h"
#include "sheets/sheet.h"

typedef enum {
    DCOP_STEPS,  /* each y holds until the next x */
    DCOP_LINES,  /* points, joined by lines */
    DCOP_POINTS, /* points alone */
    DCOP_SCATTER /* points, with a power law fitted to each series */
} dcop_plot_kind;

/* A plot's sheet begins with these columns. The rows of one panel, and of one series in it, are
 * adjacent. These further columns are found by their names, and may be absent:
 * - margin: the half-width of y's interval;
 * - place: where an x that is a name stands, from 1;
 * - measure: the title of y's axis;
 * - answered_percent, n and left_out: the runs that y is the mean of, and those that have no y;
 * - final_percent: the runs of a series that end with an answer;
 * - finish_x and finish_y: where the runs of a series end with a proof;
 * - has_change: costs have changed since the last x. */
enum { DCOP_PLOT_PANEL, DCOP_PLOT_SERIES, DCOP_PLOT_X, DCOP_PLOT_Y };

typedef struct {
    const char *title;
    bool has_low, has_high; /* an end that is not given is fitted to the points */
    double low, high;
    bool is_log;
} dcop_plot_axis;

typedef struct {
    dcop_plot_kind kind;
    const char *title;   /* or NULL */
    dcop_plot_axis x, y; /* without a title, y has its measure */
    bool hides_intervals;
    bool names_lone_panel;
    double width_cm; /* 0 for a column, or a page if there are more than two panels */
    const dcop_sheet *rows;
    size_t first, end;
    /* NULL, or the names of series in the key's order, so that each keeps its look from plot to
     * plot. */
    const dcop_sheet *series;
    bool pdf; /* else SVG */
} dcop_plot;

enum { DCOP_MOST_PANELS = 24 };

/* The plot narrowed to the panel or series that begins at that row. */
dcop_plot dcop_plot_group(const dcop_plot *plot, size_t column, size_t first);
size_t dcop_plot_count_panels(const dcop_plot *plot);
/* These give NaN or "" for a cell that is absent. */
double dcop_plot_number(const dcop_plot *plot, size_t row, const char *column);
const char *dcop_plot_text(const dcop_plot *plot, size_t row, const char *column);
const char *dcop_plot_name(const dcop_plot *plot, size_t row, size_t column);

/* Writes the rows of a dcop_plot as CSV. */
dcop_writer dcop_write_plot_points;
