#include "pictures/scale.h"

#include "base/units.h"

#include <math.h>
#include <string.h>

enum { MOST_TICS = 16 };

typedef struct {
    double numbers[MOST_TICS];
    size_t count; /* may pass the most, and then they are of no use */
} tics;

static bool has_names(const dcop_plot *plot) {
    return dcop_sheet_at(plot->rows, plot->first, DCOP_PLOT_X).type == DCOP_CELL_TEXT;
}

double dcop_scale_position(const dcop_scale *scale, double number) {
    return !scale->is_log ? number : number > 0 ? log10(number) : number == 0 ? scale->zero : NAN;
}

double dcop_scale_row(const dcop_scale *scale, const dcop_plot *plot, size_t row) {
    return dcop_scale_position(scale, dcop_plot_number(plot, row, has_names(plot) ? "place" : "x"));
}

static void take_in(dcop_scale *scale, double position) {
    scale->low = fmin(scale->low, position);
    scale->high = fmax(scale->high, position);
}

/* Whether the row, or a line to its neighbour, lies between the ends that the user gave to x. */
static bool is_in_view(const dcop_plot *plot, size_t row) {
    double low = dcop_plot_number(plot, row, "x"), high = low;
    for (size_t other = row - (row > plot->first); other <= row + 1 && other < plot->end; other++) {
        if (plot->kind == DCOP_LINES && strcmp(dcop_plot_name(plot, other, DCOP_PLOT_SERIES),
                                               dcop_plot_name(plot, row, DCOP_PLOT_SERIES)) == 0) {
            low = fmin(low, nextafter(dcop_plot_number(plot, other, "x"), INFINITY));
            high = fmax(high, nextafter(dcop_plot_number(plot, other, "x"), -INFINITY));
        }
    }
    return !(plot->x.has_low && high < plot->x.low) && !(plot->x.has_high && low > plot->x.high);
}

static void take_in_rows(dcop_scale *scale, const dcop_plot *plot) {
    for (size_t row = plot->first; row < plot->end; row++) {
        double y = dcop_plot_number(plot, row, "y");
        double margin = plot->hides_intervals ? NAN : dcop_plot_number(plot, row, "margin");
        if (scale->is_x) {
            take_in(scale, dcop_scale_row(scale, plot, row));
        } else if (is_in_view(plot, row)) {
            take_in(scale, dcop_scale_position(scale, y));
            take_in(scale, dcop_scale_position(scale, y + margin));
            take_in(scale, dcop_scale_position(scale, scale->is_log ? NAN : y - margin));
        }
    }
}

/* Sweeps often start at 0. On a logarithmic axis that gets a place of its own, before the others.
 */
static void make_room_for_zero(dcop_scale *scale, const dcop_plot *plot) {
    for (size_t row = plot->first; row < plot->end && isnan(scale->zero); row++) {
        if (dcop_plot_number(plot, row, "x") == 0 && !plot->x.has_low) {
            scale->zero =
                isinf(scale->low) ? 0 : scale->low - fmax(0.3, (scale->high - scale->low) / 3);
            take_in(scale, scale->zero);
        }
    }
}

dcop_scale dcop_scale_fit(const dcop_plot *plot, bool is_x) {
    const dcop_plot_axis *axis = is_x ? &plot->x : &plot->y;
    dcop_scale scale = {is_x, axis->is_log, INFINITY, -INFINITY, NAN};
    bool is_time = is_x && plot->kind == DCOP_STEPS;
    take_in_rows(&scale, plot);
    if (is_time && !axis->is_log) {
        take_in(&scale, 0);
    } else if (is_x && axis->is_log) {
        make_room_for_zero(&scale, plot);
    }
    if (scale.low > scale.high) {
        take_in(&scale, 0);
    }

    /* No line or symbol may lie under an axis. */
    double size = fmax(fabs(scale.low), fabs(scale.high)), span = scale.high - scale.low;
    double spare = is_x && has_names(plot) ? 0.5
                   : span > 1e-9 * size    ? (is_time ? 0 : 0.06 * span)
                   : axis->is_log          ? 0.3
                                           : (size > 0 ? 0.05 * size : 1);
    double low = axis->has_low ? dcop_scale_position(&scale, axis->low) : scale.low - spare;
    double high = axis->has_high ? dcop_scale_position(&scale, axis->high) : scale.high + spare;

    /* One given end may lie beyond all points. */
    span += 2 * spare;
    scale.low = low < high || axis->has_low ? low : high - span;
    scale.high = low < high || axis->has_high ? high : low + span;
    return scale;
}

static dcop_label tic_label(double number, const tics *all) {
    bool is_long = false;
    for (size_t i = 0; i < all->count; i++) {
        double size = fabs(all->numbers[i]);
        is_long |= size >= 1e6 || (size > 0 && size < 1e-4);
    }
    dcop_label plain, power;
    int exponent = number == 0 ? 0 : (int)floor(log10(fabs(number)) + 1e-12);
    snprintf(plain.text, sizeof plain.text, "%.12g", number);
    snprintf(power.text, sizeof power.text, "%.12ge%d", number / pow(10, exponent), exponent);
    return is_long && strlen(power.text) < strlen(plain.text) ? power : plain;
}

static void add_tic(tics *all, const dcop_scale *scale, double number) {
    double position = dcop_scale_position(scale, number), slack = 1e-9 * (scale->high - scale->low);
    bool is_new = position >= scale->low - slack && position <= scale->high + slack;
    for (size_t i = 0; i < DCOP_MIN(all->count, MOST_TICS); i++) {
        is_new &= all->numbers[i] != number;
    }
    if (is_new && all->count++ < MOST_TICS) {
        all->numbers[all->count - 1] = number == 0 ? 0 : number; /* and not -0 */
    }
}

/* `gap` is the least room between two labels, in cm. */
static bool have_room(const tics *all, const dcop_scale *scale, double length, double gap) {
    bool fit = all->count <= MOST_TICS;
    for (size_t i = 0; fit && i < all->count; i++) {
        for (size_t k = 0; k < i; k++) {
            double a = all->numbers[i], b = all->numbers[k];
            double apart = fabs(dcop_scale_position(scale, a) - dcop_scale_position(scale, b));
            double widths =
                dcop_text_cm(tic_label(a, all).text) + dcop_text_cm(tic_label(b, all).text);
            fit &= apart / (scale->high - scale->low) * length >=
                   gap + (scale->is_x ? widths / 2 : 0.1);
        }
    }
    return fit;
}

/* The steps are 1, 2, 5, 10, 20 and so on. */
static double step_of(int number) {
    static const double digits[] = {1, 2, 5};
    int decade = (int)floor(number / 3.0);
    return digits[number - 3 * decade] * pow(10, decade);
}

/* A reader needs two tics to see the scale, so two that are far apart go before a lone round one.
 */
static tics even_tics(const dcop_scale *scale, double length) {
    double low = scale->is_log ? pow(10, scale->low) : scale->low;
    double high = scale->is_log ? pow(10, scale->high) : scale->high;
    tics ends = {0};
    for (int number = 3 * (int)floor(log10(high - low) - 1);; number++) {
        tics all = {0};
        double step = step_of(number), first = floor(low / step);
        for (int i = 0; i <= MOST_TICS + 2; i++) {
            add_tic(&all, scale, (first + i) * step);
        }
        if (have_room(&all, scale, length, 0.4)) {
            return all.count >= 2 ? all : ends;
        }
        ends = (tics){{all.numbers[0], all.numbers[DCOP_MIN(all.count, MOST_TICS) - 1]}, 2};
    }
}

/* At 1, 2 and 5 in each decade, or else at every decade, every second one and so on. */
static tics decade_tics(const dcop_scale *scale, double length) {
    for (int stride = 1;; stride = stride == 1 ? 3 : stride + 3) {
        tics all = {0};
        add_tic(&all, scale, 0);
        int last = 3 * (int)ceil(scale->high);
        for (int number = 3 * (int)floor(scale->low); number <= last; number++) {
            if (number % stride == 0 && !(log10(step_of(number)) < scale->zero + 0.3)) {
                add_tic(&all, scale, step_of(number));
            }
        }
        if (have_room(&all, scale, length, 0.25) || stride > 1000) {
            return all;
        }
    }
}

/* A sweep has its tics at the swept values, where those have room. */
static tics choose_tics(const dcop_scale *scale, const dcop_plot *plot, double length) {
    tics swept = {0};
    for (size_t row = plot->first; scale->is_x && plot->kind == DCOP_LINES && row < plot->end;
         row++) {
        add_tic(&swept, scale, dcop_plot_number(plot, row, "x"));
    }
    if (swept.count > 1 && have_room(&swept, scale, length, 0.1)) {
        return swept;
    }
    bool spans_decade = scale->is_log && (scale->high - scale->low > 0.8 || !isnan(scale->zero));
    tics decades = spans_decade ? decade_tics(scale, length) : (tics){0};
    return decades.count >= 2 ? decades : even_tics(scale, length);
}

static void write_tic(const dcop_script *script, char axis, const char *label, double position) {
    if (script->out) {
        fprintf(script->out, "set %ctics add (", axis);
        dcop_write_string(script, label, strlen(label), true);
        fprintf(script->out, " %.15g)\n", position);
    }
}

/* Names that would touch lean, or stand upright if the first might then leave the figure. */
static double write_names(const dcop_script *script, const dcop_scale *scale, const dcop_plot *plot,
                          double length) {
    double widest = 0;
    for (size_t row = plot->first; row < plot->end; row++) {
        const char *name = dcop_plot_name(plot, row, DCOP_PLOT_X);
        widest = fmax(widest, dcop_text_cm(name));
        write_tic(script, 'x', name, dcop_scale_row(scale, plot, row));
    }
    double slot = length / (scale->high - scale->low);
    if (widest + 0.1 <= slot) {
        return DCOP_LINE_CM;
    }
    bool leans = M_SQRT1_2 * widest <= 1 + slot / 2 && M_SQRT1_2 * slot >= DCOP_LINE_CM;
    if (script->out) {
        fprintf(script->out, "set xtics rotate by %d right offset 0, 0\n", leans ? 45 : 90);
    }
    return (leans ? M_SQRT1_2 : 1) * widest + DCOP_LINE_CM / 2;
}

double dcop_scale_write(const dcop_script *script, const dcop_scale *scale, const dcop_plot *plot,
                        double length, bool has_labels) {
    char axis = scale->is_x ? 'x' : 'y';
    if (script->out) {
        fprintf(script->out,
                "set %crange [%.15g:%.15g]\nset %ctics nomirror scale 0.5 norotate offset %s ('' "
                "%.15g 1)\n",
                axis, scale->low, scale->high, axis, scale->is_x ? "0, 0.3" : "0.4, 0", scale->low);
    }
    if (scale->is_x && has_names(plot)) {
        return write_names(script, scale, plot, length);
    }
    tics all = choose_tics(scale, plot, length);
    double widest = 0;
    for (size_t i = 0; i < DCOP_MIN(all.count, MOST_TICS); i++) {
        dcop_label label = has_labels ? tic_label(all.numbers[i], &all) : (dcop_label){""};
        widest = fmax(widest, dcop_text_cm(label.text));
        write_tic(script, axis, label.text, dcop_scale_position(scale, all.numbers[i]));
    }
    return scale->is_x ? DCOP_LINE_CM : widest;
}
