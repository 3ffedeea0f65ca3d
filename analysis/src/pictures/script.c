/* A plot as a gnuplot script: its title, a grid of panels, and the key below them. */
#include "pictures/script.h"

#include "pictures/key.h"
#include "sheets/width.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* An SVG has the proportions of the PDF in its own units. */
#define SVG_UNITS_PER_CM 50
#define LEAST_PANEL_CM 4.0
#define GAP_CM 0.15
#define RIGHT_CM 0.45 /* for the half of a tic's label that lies beyond its frame */

typedef struct {
    dcop_plot plot;
    dcop_scale x, y;
} panel;

typedef struct {
    const dcop_plot *plot;
    dcop_key key;
    panel panels[DCOP_MOST_PANELS];
    size_t count, columns;
    bool shares_y;       /* so only the first panel of a row has numbers on that axis */
    bool shares_measure; /* so only that one has its title */
    double frame_width, frame_height;
    double first_left, other_left; /* the room that the y axis takes, left of a frame */
} figure;

static const char *y_title(const dcop_plot *plot) {
    return plot->y.title ? plot->y.title : dcop_plot_text(plot, plot->first, "measure");
}

/* Panels have one scale, unless that would flatten most of their curves. */
static bool share_scale(figure *it, bool is_x) {
    dcop_scale common = dcop_scale_fit(it->plot, is_x);
    double spans = 0;
    for (size_t i = 0; i < it->count; i++) {
        const dcop_scale *own = is_x ? &it->panels[i].x : &it->panels[i].y;
        spans += own->high - own->low;
    }
    bool shares = is_x && it->plot->kind != DCOP_STEPS;
    shares |= common.high - common.low <= (is_x ? 1.5 : 3) * spans / (double)it->count &&
              (is_x || it->shares_measure);
    for (size_t i = 0; shares && i < it->count; i++) {
        *(is_x ? &it->panels[i].x : &it->panels[i].y) = common;
    }
    return shares;
}

static void cut_into_panels(figure *it) {
    const dcop_plot *plot = it->plot;
    it->shares_measure = true;
    for (size_t row = plot->first; row < plot->end; row = it->panels[it->count++].plot.end) {
        assert(it->count < DCOP_MOST_PANELS);
        dcop_plot own = dcop_plot_group(plot, DCOP_PLOT_PANEL, row);
        it->panels[it->count] =
            (panel){own, dcop_scale_fit(&own, true), dcop_scale_fit(&own, false)};
        it->shares_measure &= strcmp(y_title(&own), y_title(plot)) == 0;
    }
    share_scale(it, true);
    it->shares_y = share_scale(it, false);
}

static double write_y_title(const dcop_script *script, const figure *it, const panel *own,
                            dcop_spot at) {
    double beyond_frame = it->count > 1 ? DCOP_LINE_CM + GAP_CM : GAP_CM;
    return dcop_write_lines(script, y_title(&own->plot), at, it->frame_height + 2 * beyond_frame,
                            "center rotate by 90");
}

static void size_frames(figure *it, double width) {
    size_t most_columns = (size_t)fmax(1, width / LEAST_PANEL_CM);
    size_t rows = (it->count + most_columns - 1) / most_columns;
    it->columns = (it->count + rows - 1) / rows;
    it->frame_height = fmin(fmax(0.55 * width / (double)it->columns, 3.6), 7);

    const dcop_script measuring = {0};
    double numbers = 0, title = 0;
    for (const panel *own = it->panels; own < it->panels + it->count; own++) {
        numbers = fmax(numbers,
                       dcop_scale_write(&measuring, &own->y, &own->plot, it->frame_height, true));
        title = fmax(title, write_y_title(&measuring, it, own, (dcop_spot){0}));
    }
    it->first_left = title + numbers + 2 * GAP_CM;
    it->other_left = it->shares_measure ? (it->shares_y ? GAP_CM : numbers) : it->first_left;
    double others = (double)(it->columns - 1) * (it->other_left + RIGHT_CM);
    it->frame_width = fmax(1, (width - it->first_left - others - RIGHT_CM) / (double)it->columns);
}

/* Each series has a row at every change, so the first gives them. */
static void mark_changes(FILE *out, const panel *own) {
    dcop_plot first = dcop_plot_group(&own->plot, DCOP_PLOT_SERIES, own->plot.first);
    for (size_t row = first.first; row < first.end; row++) {
        if (dcop_plot_number(&first, row, "has_change") == 1) {
            fprintf(out,
                    "set arrow from %.15g, graph 1 rto 0, graph -0.035 nohead lc rgb '#555555'\n",
                    dcop_scale_row(&own->x, &first, row));
        }
    }
}

static void set_frame(const dcop_script *script, dcop_spot corner, double width, double height) {
    fprintf(script->out,
            "set lmargin at screen %g\nset rmargin at screen %g\nset tmargin at screen %g\n"
            "set bmargin at screen %g\n",
            corner.x / script->width, (corner.x + width) / script->width,
            1 - corner.y / script->height, 1 - (corner.y + height) / script->height);
}

static void draw_each(FILE *out, const figure *it, const panel *own,
                      void (*draw)(FILE *out, const dcop_series *series)) {
    for (size_t row = own->plot.first; row < own->plot.end;) {
        dcop_series series = dcop_key_series(&it->key, &own->plot, row);
        series.x = own->x;
        series.y = own->y;
        draw(out, &series);
        row = series.plot.end;
    }
}

/* The axes are drawn with the labels, and the strokes must then not repeat them. */
static void draw_panel(const dcop_script *script, const figure *it, const panel *own,
                       dcop_spot corner) {
    set_frame(script, corner, it->frame_width, it->frame_height);
    mark_changes(script->out, own);
    fputs("set border 3 lw 0.8\nset grid lc rgb '#e4e4e4' lt 1 lw 0.5\n", script->out);
    if (dcop_sheet_at(own->plot.rows, own->plot.first, DCOP_PLOT_X).type == DCOP_CELL_TEXT &&
        !own->y.is_log) {
        fputs("set xzeroaxis lt -1 lw 0.5\n", script->out);
    }
    dcop_flush_labels(script);
    fputs("unset border\nunset grid\nunset tics\nunset arrow\nunset zeroaxis\n", script->out);
    if (!it->plot->hides_intervals) {
        draw_each(script->out, it, own, dcop_draw_intervals);
    }
    draw_each(script->out, it, own, dcop_draw_series);
}

static double write_panel_name(const dcop_script *script, const figure *it, const panel *own,
                               dcop_spot at) {
    bool is_named = it->count > 1 || it->plot->names_lone_panel;
    const char *name =
        is_named ? dcop_plot_name(&own->plot, own->plot.first, DCOP_PLOT_PANEL) : NULL;
    return dcop_write_lines(script, name, at, it->frame_width + RIGHT_CM, "center");
}

/* Writes the row of panels that begins with that one, and gives its height. */
static double write_row(const dcop_script *script, const figure *it, size_t first, double top) {
    size_t end = DCOP_MIN(first + it->columns, it->count);
    double above = 0, below = 0;
    for (size_t i = first; i < end; i++) {
        above =
            fmax(above, write_panel_name(&(dcop_script){0}, it, &it->panels[i], (dcop_spot){0}));
    }
    dcop_spot corner = {it->first_left, top + above + GAP_CM};
    for (const panel *own = it->panels + first; own < it->panels + end; own++) {
        bool is_first = own == it->panels + first;
        write_panel_name(script, it, own, (dcop_spot){corner.x + it->frame_width / 2, top});
        if (is_first || !it->shares_measure) {
            write_y_title(script, it, own,
                          (dcop_spot){corner.x - it->first_left, corner.y + it->frame_height / 2});
        }
        const dcop_plot *swept = it->plot->kind == DCOP_STEPS ? &own->plot : it->plot;
        below = fmax(below, dcop_scale_write(script, &own->x, swept, it->frame_width, true));
        dcop_scale_write(script, &own->y, &own->plot, it->frame_height, is_first || !it->shares_y);
        if (script->out) {
            draw_panel(script, it, own, corner);
        }
        corner.x += it->frame_width + RIGHT_CM + it->other_left;
    }
    return above + it->frame_height + below + 2 * GAP_CM;
}

/* Gives the figure's height. */
static double write_figure(const dcop_script *script, const figure *it) {
    double middle = (it->first_left + script->width - RIGHT_CM) / 2;
    double room = 2 * (script->width - middle);
    double top = GAP_CM / 2;
    top += dcop_write_lines(script, it->plot->title, (dcop_spot){middle, top}, room, "center");
    for (size_t first = 0; first < it->count; first += it->columns) {
        top += write_row(script, it, first, top);
    }
    top -= GAP_CM / 2;
    top += GAP_CM +
           dcop_write_lines(script, it->plot->x.title, (dcop_spot){middle, top}, room, "center");
    if (script->out) {
        set_frame(script, (dcop_spot){0}, script->width, script->height);
        fprintf(script->out, "set xrange [0:%g]\nset yrange [%g:0]\n", script->width,
                script->height);
    }
    dcop_flush_labels(script);
    return top + dcop_key_write(script, &it->key, it->plot, top) + GAP_CM / 2;
}

bool dcop_write_plot_script(FILE *out, const void *what, dcop_error *error) {
    figure it = {.plot = what};
    if (!dcop_key_make(&it.key, it.plot)) {
        dcop_key_free(&it.key);
        return dcop_fail_memory(error);
    }
    cut_into_panels(&it);
    double usual = it.count > 2 ? DCOP_PAGE_CM : DCOP_COLUMN_CM;
    dcop_script script = {.pdf = it.plot->pdf,
                          .width = it.plot->width_cm > 0 ? it.plot->width_cm : usual};
    size_frames(&it, script.width);
    script.height = write_figure(&script, &it);

    script.out = out;
    if (script.pdf) {
        fprintf(out, "set terminal pdfcairo noenhanced size %gcm,%gcm font 'sans,11'\n",
                script.width, script.height);
    } else {
        fprintf(out,
                "set terminal svg noenhanced size %g,%g dynamic font 'sans-serif,13' "
                "background 'white'\n",
                script.width * SVG_UNITS_PER_CM, script.height * SVG_UNITS_PER_CM);
    }
    fputs("set encoding utf8\nunset key\nset clip two\nset samples 2\nset multiplot\n", out);
    write_figure(&script, &it);
    fputs("unset multiplot\n", out);
    dcop_key_free(&it.key);
    return true;
}
