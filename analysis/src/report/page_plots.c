/* The plots of a report, on the page and in its figures folder. */
#include "pictures/gnuplot.h"
#include "report/page.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    PANELS_ON_PAGE = 24, /* of one kind of plot; the figures folder gets all */
    OPEN_PANELS = 6,     /* further plots of a kind are folded away */
    PANELS_IN_PLOT = 12
};

typedef struct {
    const char *name, *caption;
    const char *subject; /* NULL if each plot is one panel, whose name says what it is of */
    size_t panels;       /* in each plot */
} plot_set;

/* The plots that have so many panels, and always the first. */
static int plots_within(const plot_set *kind, size_t panels) {
    assert(kind->panels > 0);
    return (int)DCOP_MAX(panels / kind->panels, 1);
}

/* As an image, a plot keeps its ids to itself, and can run no script. */
static void write_image(dcop_page *page, const char *caption, const dcop_plot *plot) {
    char *svg = NULL;
    size_t size = 0;
    FILE *memory = open_memstream(&svg, &size);
    page->failed =
        !(memory ? dcop_write_plot(memory, plot, page->error) : dcop_fail_memory(page->error));
    if (memory && fclose(memory) != 0) {
        page->failed = !dcop_fail_memory(page->error);
    }
    fputs("<img alt=\"", page->out);
    dcop_write_text(page->out, caption, DCOP_AS_HTML);
    fputs("\" src=\"data:image/svg+xml,", page->out);
    for (size_t i = 0; !page->failed && i < size; i++) {
        unsigned char c = (unsigned char)svg[i];
        fprintf(page->out, c < ' ' || c > '~' || strchr("\"#%&<>", c) ? "%%%02X" : "%c", c);
    }
    fputs("\">", page->out);
    free(svg);
}

static void write_remark(dcop_page *page, const char *before, const char *text) {
    if (text && *text) {
        fputs(before, page->out);
        dcop_write_text(page->out, text, DCOP_AS_HTML);
    }
}

static void embed(dcop_page *page, const plot_set *kind, const char *file, const dcop_plot *plot) {
    size_t panels = dcop_plot_count_panels(plot);
    fputs(panels > 2 ? "<figure class=wide>" : "<figure>", page->out);
    write_image(page, kind->caption, plot);
    fprintf(page->out, "<figcaption><b>Figure %d.</b>", ++page->figures);
    write_remark(page, " ", kind->caption);

    const char *panel = panels == 1 ? dcop_plot_name(plot, plot->first, DCOP_PLOT_PANEL) : "";
    bool has_subject = kind->subject && *kind->subject && strcmp(kind->subject, panel) != 0;
    write_remark(page, ": ", has_subject ? kind->subject : NULL);
    write_remark(page, has_subject ? "; " : ": ", panel);
    double warned = 0;
    for (size_t row = plot->first; kind->subject && row < plot->end; row++) {
        warned += dcop_plot_number(plot, row, "warned");
    }
    if (warned > 0) {
        fprintf(page->out, "; %.0f warned", warned);
    }
    write_remark(page, "; ", page->report->caveats.caption);
    if (page->report->figures) {
        fprintf(page->out, " (<code>%s.pdf</code>)", file);
    }
    fputs("</figcaption></figure>\n", page->out);
}

/* `number` counts the plots of this kind from 1. */
static void show_plot(dcop_page *page, const plot_set *kind, const char *file,
                      const dcop_plot *plot, int number) {
    dcop_page_begin_block(page);
    if (number == plots_within(kind, OPEN_PANELS) + 1) {
        write_remark(page, "<details><summary>", kind->caption);
        fputs(": more plots</summary>\n", page->out);
    }
    if (number <= plots_within(kind, PANELS_ON_PAGE)) {
        embed(page, kind, file, plot);
    }
}

static void end_plots(dcop_page *page, const plot_set *kind, int count) {
    int shown = plots_within(kind, PANELS_ON_PAGE);
    if (count > shown) {
        fprintf(page->out,
                "<p>These are the first %d plots of %d; <code>--figures</code> writes all.</p>\n",
                shown, count);
    }
    fputs(count > plots_within(kind, OPEN_PANELS) ? "</details>\n" : "", page->out);
}

static void add_plots(dcop_page *page, const plot_set *kind, dcop_plot plot) {
    size_t rows = dcop_sheet_rows(plot.rows);
    int count = 0;
    for (plot.end = 0; !page->failed && plot.end < rows;) {
        plot.first = plot.end;
        for (size_t i = 0; i < kind->panels && plot.end < rows; i++) {
            plot.end = dcop_end_of_group(plot.rows, DCOP_PLOT_PANEL, plot.end, rows);
        }
        char file[128];
        snprintf(file, sizeof file, "%s-%d", kind->name, ++count);
        plot.pdf = false;
        if (!page->is_hidden) {
            show_plot(page, kind, file, &plot, count);
        }
        dcop_page_save(page, file, "csv", dcop_write_plot_points, &plot);
        dcop_page_save(page, file, "svg", dcop_write_plot, &plot);
        plot.pdf = true;
        dcop_page_save(page, file, "pdf", dcop_write_plot, &plot);
    }
    if (!page->is_hidden) {
        end_plots(page, kind, count);
    }
}

static bool is_wanted(const dcop_page *page) {
    return !page->failed && (!page->is_hidden || page->report->figures);
}

void dcop_page_plots(dcop_page *page, const char *name, const char *caption, const char *sql,
                     dcop_plot look) {
    dcop_sheet rows = {0};
    look.rows = &rows;
    if (is_wanted(page)) {
        dcop_page_ask(page, sql, name, &rows);
        add_plots(page, &(plot_set){name, caption, NULL, 1}, look);
    }
    dcop_sheet_free(&rows);
}

/* On a linear axis, all but the slowest method would lie on the floor. */
static bool spans_decades(const dcop_plot *plot) {
    double least = INFINITY, most = 0;
    for (size_t row = plot->first; row < plot->end; row++) {
        least = fmin(least, dcop_plot_number(plot, row, "y"));
        most = fmax(most, dcop_plot_number(plot, row, "y"));
    }
    return least > 0 && most > 30 * least;
}

void dcop_page_figure(dcop_page *page, const char *name, const char *caption,
                      const dcop_figure_request *request) {
    if (!is_wanted(page)) {
        return;
    }
    dcop_figure figure;
    page->failed = !dcop_figure_make(page->report->store, request, &figure, page->error);
    plot_set kind = {name, caption, NULL, 1};
    if (!page->failed && request->layout == DCOP_INTO_PANELS && figure.plot.end > 0) {
        size_t panels = dcop_plot_count_panels(&figure.plot);
        size_t plots = 1 + (panels - 1) / PANELS_IN_PLOT;
        kind = (plot_set){name, caption, figure.subject, 1 + (panels - 1) / plots};
        figure.plot.y.is_log = strcmp(request->y, "value") != 0 && spans_decades(&figure.plot);
    }
    if (!page->failed) {
        add_plots(page, &kind, figure.plot);
    }
    dcop_figure_free(&figure);
}
