#include "base/units.h"
#include "formats/text.h"
#include "frame/results.h"
#include "pictures/gnuplot.h"
#include "report/figure.h"
#include "sheets/width.h"

#include <math.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static bool read_axis(const invocation *call, char name, dcop_plot_axis *axis, dcop_error *error) {
    const char *range = flag(call, name == 'x' ? "x-range" : "y-range", ":");
    *axis = (dcop_plot_axis){.title = flag(call, name == 'x' ? "x-title" : "y-title", NULL),
                             .is_log = flag(call, name == 'x' ? "log-x" : "log-y", NULL)};
    char low[64];
    const char *colon = strchr(range, ':');
    snprintf(low, sizeof low, "%.*s", (int)strcspn(range, ":"), range);
    axis->has_low = *low;
    axis->has_high = colon && colon[1];
    if (!colon || (axis->has_low && !dcop_parse_real(low, &axis->low)) ||
        (axis->has_high && !dcop_parse_real(colon + 1, &axis->high)) ||
        fmax(fabs(axis->low), fabs(axis->high)) > 1e100 ||
        (axis->has_low && axis->has_high &&
         axis->high - axis->low <= 1e-9 * fabs(axis->low) + 1e-100)) {
        return dcop_fail(
            error, DCOP_BAD_USAGE,
            "--%c-range takes LOW:HIGH with the lower end first, such as 0:500 or :500; not '%s'",
            name, range);
    }
    return !axis->is_log ||
           ((!axis->has_low || axis->low > 0) && (!axis->has_high || axis->high > 0)) ||
           dcop_fail(
               error, DCOP_BAD_USAGE,
               "on a logarithmic axis, the ends of --%c-range must be above 0, or be left out",
               name);
}

static bool read_request(const invocation *call, dcop_figure_request *request, dcop_error *error) {
    *request = (dcop_figure_request){.x = flag(call, "x", "time_ms"),
                                     .y = flag(call, "y", "value"),
                                     .by = flag(call, "by", NULL),
                                     .curves = flag(call, "curve", NULL),
                                     .relative = flag(call, "relative", NULL),
                                     .look = {.title = flag(call, "title", NULL),
                                              .hides_intervals = flag(call, "no-bands", NULL)}};
    return read_axis(call, 'x', &request->look.x, error) &&
           read_axis(call, 'y', &request->look.y, error) &&
           dcop_parse_width(flag(call, "width", NULL), &request->look.width_cm, error);
}

/* The user did not name this file, so it may replace only the points of an earlier figure. */
static bool check_points_file(const char *path, dcop_error *error) {
    char start[64] = "";
    struct stat status;
    if (stat(path, &status) != 0 || (S_ISREG(status.st_mode) && status.st_size == 0)) {
        return dcop_check_output(path, error);
    }
    FILE *file = S_ISREG(status.st_mode) ? fopen(path, "re") : NULL;
    bool has_points = file && fgets(start, sizeof start, file) && strstr(start, ",series,x,y,");
    if (file) {
        fclose(file);
    }
    return has_points ||
           dcop_fail(error, DCOP_BAD_USAGE,
                     "the figure's points would overwrite %s, which holds something else", path);
}

/* `picture` becomes NULL if only the points are wanted. */
static bool name_files(const char **picture, const char **points, dcop_plot *look,
                       dcop_arena *arena, dcop_error *error) {
    const char *output = *picture, *ending = output ? strrchr(output, '.') : NULL;
    if (output && (strcmp(output, "-") == 0 || (ending && strcasecmp(ending, ".csv") == 0))) {
        *points = output;
        *picture = NULL;
        return true;
    }
    look->pdf = ending && strcasecmp(ending, ".pdf") == 0;
    if (!ending || (!look->pdf && strcasecmp(ending, ".svg") != 0)) {
        return dcop_fail(error, DCOP_BAD_USAGE,
                         "plot needs -o OUT, which ends in .pdf, .svg or .csv");
    }
    *points = dcop_arena_format(arena, "%.*s.csv", (int)(ending - output), output);
    return *points ? check_points_file(*points, error) : dcop_fail_memory(error);
}

/* The rows that have a y, and those of them that a logarithmic axis cannot show. */
static size_t count_points(const dcop_plot *plot, size_t *hidden) {
    size_t count = *hidden = 0;
    for (size_t row = plot->first; row < plot->end; row++) {
        double y = dcop_plot_number(plot, row, "y");
        count += !isnan(y);
        *hidden +=
            (plot->y.is_log && y <= 0) || (plot->x.is_log && dcop_plot_number(plot, row, "x") < 0);
    }
    return count;
}

static bool check_figure(const dcop_figure_request *request, const dcop_figure *figure,
                         bool is_drawn, dcop_arena *arena, dcop_error *error) {
    const dcop_plot *plot = &figure->plot;
    size_t hidden, panels = dcop_plot_count_panels(plot);
    if (count_points(plot, &hidden) == 0) {
        bool is_gap = request->relative || dcop_ends_with(request->y, "_percent");
        const char *other_cause =
            is_gap ? ", or the optima are all 0, and a gap is no percentage of that"
            : strcmp(request->y, "value") == 0 ? ", or costs and rewards are pooled"
                                               : "";
        return dcop_fail(
            error, DCOP_BAD_INPUT, "there is nothing to plot: no run has both %s and %s%s%s",
            request->x, request->y,
            plot->kind == DCOP_STEPS && plot->x.has_low ? " within --x-range" : "", other_cause);
    }
    if (is_drawn && panels > DCOP_MOST_PANELS) {
        return dcop_fail(
            error, DCOP_BAD_USAGE,
            "the figure would have %zu panels, and the most is %d; choose some runs with --where",
            panels, DCOP_MOST_PANELS);
    }
    if (plot->x.is_log && dcop_sheet_at(plot->rows, 0, DCOP_PLOT_X).type == DCOP_CELL_TEXT) {
        return dcop_fail(error, DCOP_BAD_USAGE, "%s has names, so its axis cannot be logarithmic",
                         request->x);
    }

    for (size_t row = 0; row < dcop_sheet_rows(&figure->remarks); row++) {
        tell(dcop_sheet_at(&figure->remarks, row, 0).text,
             dcop_sheet_at(&figure->remarks, row, 1).text);
    }
    if (is_drawn && hidden > 0) {
        tell("warning",
             dcop_arena_format(
                 arena, "%zu points are not above 0, and the logarithmic axis leaves them out",
                 hidden));
    }
    return true;
}

static bool plot(const invocation *call, dcop_error *error) {
    dcop_figure_request request;
    dcop_store store = {.lock = -1};
    dcop_caveats caveats;
    dcop_figure figure = {0};
    dcop_arena arena = {0};
    const char *picture = flag(call, "output", NULL), *points = NULL;
    bool ok = read_request(call, &request, error) &&
              name_files(&picture, &points, &request.look, &arena, error) &&
              open_results(call, false, &store, &caveats, error) &&
              dcop_freeze_selection(&store, error) &&
              dcop_figure_make(&store, &request, &figure, error) &&
              check_figure(&request, &figure, picture, &arena, error) &&
              (!picture || dcop_write_file(picture, dcop_write_plot, &figure.plot, error)) &&
              dcop_write_file(points, dcop_write_plot_points, &figure.plot, error);
    if (ok && picture) {
        dcop_write_text(stdout, figure.subject, DCOP_AS_TABLE);
        putchar('\n');
    }
    dcop_figure_free(&figure);
    dcop_store_close(&store);
    dcop_arena_free(&arena);
    return ok;
}

const command plot_command = {
    .name = "plot",
    .operands = "DB -o OUT.pdf|svg|csv",
    .summary = "Draw a column against a column or a setting, or the anytime curves",
    .flags =
        " output x y by where scenario curve relative no-bands log-x log-y x-range y-range title "
        "x-title y-title width ",
    .operand_count = {1, 1},
    .run = plot};
