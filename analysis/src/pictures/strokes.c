#include "pictures/strokes.h"

#include <gsl/gsl_fit.h>
#include <math.h>
#include <stdlib.h>

enum {
    MOST_POINTS = 1000, /* a longer scatter is thinned out, but its line fits every point */
    MOST_BANDS = 4,     /* more would blend into one, so the intervals are then bars */
    SYMBOLS_ON_STEPS = 4
};

/* Okabe and Ito's colours. Neighbours also differ in dashes and symbol, which is what tells them
 * apart in grey. The three counts have no common factor, so no look comes twice. */
static const char *const colours[] = {"#0072B2", "#D55E00", "#009E73", "#000000",
                                      "#CC79A7", "#E69F00", "#56B4E9"};
static const char *const dashes[] = {"solid", "(10,5)", "(16,5,3,5)", "(24,6)"};
static const int symbols[] = {7, 5, 9, 6, 13, 4, 8, 11, 2, 12, 10, 1, 14};

typedef enum { BAND, BAR, LINE, DOTTED, FIT, SYMBOL, RING, COUNT } stroke_kind;

typedef struct {
    FILE *out;
    const dcop_series *series;
    stroke_kind kind;
    bool has_begun, is_down;
} pen;

static void begin(const pen *it) {
    size_t look = it->series->look;
    bool is_reference = look == DCOP_REFERENCE_LOOK;
    const char *colour = is_reference ? "#777777" : colours[look % DCOP_COUNT(colours)];
    static const char *const styles[] = {
        [BAND] = "using 1:2:3 with filledcurves fs transparent solid 0.14 noborder",
        [BAR] = "with lines lw 0.5",
        [LINE] = "with lines lw 1.7 dt",
        [DOTTED] = "with lines lw 1.7 dt (1.5,5)",
        [FIT] = "with lines lw 1.2",
        [SYMBOL] = "with points ps 0.52 pt",
        [RING] = "with points ps 1.25 lw 1.5 pt 6",
        [COUNT] = "using 1:2:3 with labels offset 0, 0.6 font ',8' tc"};
    fprintf(it->out, "plot '-' %s", styles[it->kind]);
    if (it->kind == LINE) {
        fprintf(it->out, " %s", is_reference ? "solid" : dashes[look % DCOP_COUNT(dashes)]);
    } else if (it->kind == SYMBOL) {
        fprintf(it->out, " %d", is_reference ? -1 : symbols[look % DCOP_COUNT(symbols)]);
    }
    fprintf(it->out, " %srgb '%s'\n", it->kind == COUNT ? "" : "lc ", colour);
}

/* An empty line is a break. */
static void lift(pen *it) {
    fputs(it->is_down ? "\n" : "", it->out);
    it->is_down = false;
}

/* `more` is a third column, or "". */
static void draw_to(pen *it, double x, double y, const char *more) {
    if (isnan(x) || isnan(y)) {
        lift(it);
        return;
    }
    if (!it->has_begun) {
        begin(it);
    }
    it->has_begun = it->is_down = true;
    fprintf(it->out, "%.15g %.15g%s\n", x, y, more);
}

static void finish(const pen *it) {
    fputs(it->has_begun ? "e\n" : "", it->out);
}

static double number(const dcop_series *series, size_t row, const char *column) {
    return dcop_plot_number(&series->plot, row, column);
}

static double y_at(const dcop_series *series, size_t row) {
    return dcop_scale_position(&series->y, number(series, row, "y"));
}

static bool has_bands(const dcop_series *series) {
    const dcop_plot *plot = &series->plot;
    return plot->kind <= DCOP_LINES && series->count <= MOST_BANDS && plot->end - plot->first > 1;
}

/* Bars at the same x are moved apart, so that they do not hide each other. */
static double x_at(const dcop_series *series, size_t row) {
    const dcop_plot *plot = &series->plot;
    bool is_crowded =
        plot->kind == DCOP_LINES && series->count > MOST_BANDS && !plot->hides_intervals;
    double spread = dcop_sheet_at(plot->rows, row, DCOP_PLOT_X).type == DCOP_CELL_TEXT ? 0.7
                    : is_crowded ? 0.06 * (series->x.high - series->x.low)
                                 : 0;
    double x = dcop_scale_row(&series->x, plot, row);
    double moved = x + spread * (((double)series->place + 0.5) / (double)series->count - 0.5);
    return x < series->x.low || x > series->x.high
               ? x
               : fmin(fmax(moved, series->x.low), series->x.high);
}

static bool is_whole(const dcop_series *series, size_t row) {
    return !(number(series, row, "answered_percent") < 100);
}

/* Gives the ends of a row's interval, cut off at those of the axis, unless it has none. */
static bool find_interval(const dcop_series *series, size_t row, double ends[2]) {
    double y = number(series, row, "y"), margin = number(series, row, "margin");
    for (int i = 0; i < 2; i++) {
        double position = dcop_scale_position(&series->y, i ? y + margin : y - margin);
        ends[i] = fmin(fmax(position, series->y.low), series->y.high);
    }
    return !isnan(y_at(series, row)) && !isnan(margin);
}

/* The curves of a figure take turns along the axis, so that their symbols and bars lie apart. */
static size_t find_turn(const dcop_series *series, int turn, double *x) {
    double share =
        (turn + ((double)series->place + 0.5) / (double)series->count) / SYMBOLS_ON_STEPS;
    *x = series->x.low + share * (series->x.high - series->x.low);
    size_t row = series->plot.first;
    while (row + 1 < series->plot.end && !(x_at(series, row) <= *x && *x < x_at(series, row + 1))) {
        row++;
    }
    return row + 1 < series->plot.end ? row : series->plot.end;
}

static void draw_band(pen *it) {
    const dcop_series *series = it->series;
    for (size_t row = series->plot.first; row < series->plot.end; row++) {
        double ends[2];
        if (!find_interval(series, row, ends)) {
            lift(it);
            continue;
        }
        char upper[32];
        snprintf(upper, sizeof upper, " %.15g", ends[1]);
        draw_to(it, x_at(series, row), ends[0], upper);
        if (series->plot.kind == DCOP_STEPS && row + 1 < series->plot.end) {
            draw_to(it, x_at(series, row + 1), ends[0], upper);
        }
    }
}

static void draw_bar(pen *it, size_t row, double x) {
    double ends[2];
    if (row < it->series->plot.end && find_interval(it->series, row, ends)) {
        draw_to(it, x, ends[0], "");
        draw_to(it, x, ends[1], "");
        lift(it);
    }
}

void dcop_draw_intervals(FILE *out, const dcop_series *series) {
    pen it = {.out = out, .series = series, .kind = has_bands(series) ? BAND : BAR};
    if (it.kind == BAND) {
        draw_band(&it);
    } else if (series->plot.kind == DCOP_STEPS) {
        for (int turn = 0; turn < SYMBOLS_ON_STEPS; turn++) {
            double x;
            size_t row = find_turn(series, turn, &x);
            draw_bar(&it, row, x);
        }
    } else {
        for (size_t row = series->plot.first; row < series->plot.end; row++) {
            draw_bar(&it, row, x_at(series, row));
        }
    }
    finish(&it);
}

/* A line is dotted where it is the mean of only some runs. */
static void draw_line(FILE *out, const dcop_series *series, stroke_kind kind) {
    pen it = {.out = out, .series = series, .kind = kind};
    bool has_steps = series->plot.kind == DCOP_STEPS;
    for (size_t row = series->plot.first; row + 1 < series->plot.end; row++) {
        bool is_solid = is_whole(series, row) && (has_steps || is_whole(series, row + 1));
        if (is_solid != (kind == LINE) || isnan(y_at(series, row))) {
            lift(&it);
            continue;
        }
        if (!it.is_down) {
            draw_to(&it, x_at(series, row), y_at(series, row), "");
        }
        if (has_steps) {
            draw_to(&it, x_at(series, row + 1), y_at(series, row), "");
        }
        draw_to(&it, x_at(series, row + 1), y_at(series, row + 1), "");
    }
    finish(&it);
}

/* The axes are logarithmic, so a straight line through the positions is a power law. */
static void draw_fit(FILE *out, const dcop_series *series) {
    size_t first = series->plot.first, count = series->plot.end - first;
    double *points = malloc(2 * count * sizeof *points);
    double low = INFINITY, high = -INFINITY;
    for (size_t i = 0; points && i < count; i++) {
        points[2 * i] = x_at(series, first + i);
        points[2 * i + 1] = y_at(series, first + i);
        low = fmin(low, points[2 * i]);
        high = fmax(high, points[2 * i]);
    }
    if (count > 2 && low < high) {
        pen it = {.out = out, .series = series, .kind = FIT};
        double offset, slope, unused[4];
        gsl_fit_linear(points, 2, points + 1, 2, count, &offset, &slope, unused, unused + 1,
                       unused + 2, unused + 3);
        draw_to(&it, low, offset + slope * low, "");
        draw_to(&it, high, offset + slope * high, "");
        finish(&it);
    }
    free(points);
}

static void draw_mark(FILE *out, const dcop_series *series, stroke_kind kind, double x, double y) {
    pen it = {.out = out, .series = series, .kind = kind};
    draw_to(&it, x, y, "");
    finish(&it);
}

/* The last symbol ends a line that may be too short to see. */
static void draw_symbols_on_steps(FILE *out, const dcop_series *series) {
    pen it = {.out = out, .series = series, .kind = SYMBOL};
    size_t last = series->plot.end - 1, drawn = 0;
    for (int turn = 0; turn < SYMBOLS_ON_STEPS; turn++) {
        double x;
        size_t row = find_turn(series, turn, &x);
        if (row < last && !isnan(y_at(series, row))) {
            draw_to(&it, x, y_at(series, row), "");
            drawn++;
        }
    }
    if (drawn == 0) {
        draw_to(&it, x_at(series, last), y_at(series, last), "");
    }
    double x = dcop_scale_position(&series->x, number(series, last, "finish_x"));
    double y = dcop_scale_position(&series->y, number(series, last, "finish_y"));
    draw_to(&it, x, y, "");
    finish(&it);
    draw_mark(out, series, RING, x, y);
}

/* A point of only some runs says of how many, and one of none says so at the top. */
static void draw_points(FILE *out, const dcop_series *series, stroke_kind kind) {
    pen it = {.out = out, .series = series, .kind = kind};
    const dcop_plot *plot = &series->plot;
    size_t stride = plot->kind == DCOP_SCATTER ? 1 + (plot->end - plot->first) / MOST_POINTS : 1;
    for (size_t row = plot->first; row < plot->end; row += stride) {
        char count[48] = "";
        if (kind == COUNT) {
            snprintf(count, sizeof count, " \"%.0f/%.0f\"", number(series, row, "n"),
                     number(series, row, "n") + number(series, row, "left_out"));
        }
        if (kind == SYMBOL || !is_whole(series, row)) {
            double down = 0.1 + 0.07 * (double)(series->place % 4);
            double top = series->y.high - down * (series->y.high - series->y.low);
            bool has_none = kind == COUNT && number(series, row, "n") == 0;
            draw_to(&it, x_at(series, row), has_none ? top : y_at(series, row), count);
        }
    }
    finish(&it);
}

void dcop_draw_series(FILE *out, const dcop_series *series) {
    if (series->plot.kind <= DCOP_LINES) {
        draw_line(out, series, LINE);
        draw_line(out, series, DOTTED);
    }
    if (series->plot.kind == DCOP_STEPS) {
        draw_symbols_on_steps(out, series);
    } else {
        draw_points(out, series, SYMBOL);
        draw_points(out, series, COUNT);
    }
    if (series->plot.kind == DCOP_SCATTER) {
        draw_fit(out, series);
    }
}

void dcop_draw_finish_sample(FILE *out, const dcop_series *series, dcop_spot left, double length) {
    draw_mark(out, series, RING, left.x + length / 2, left.y);
}

void dcop_draw_sample(FILE *out, const dcop_series *series, dcop_spot left, double length) {
    if (series->plot.kind <= DCOP_LINES) {
        pen it = {.out = out, .series = series, .kind = LINE};
        draw_to(&it, left.x, left.y, "");
        draw_to(&it, left.x + length, left.y, "");
        finish(&it);
    }
    draw_mark(out, series, SYMBOL, left.x + length / 2, left.y);
}
