#include "report/page.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_ROWS = 300,
    MOST_PLOTS = 24, /* of one kind, on the page; the figures folder gets all */
    OPEN_ROWS = 40,  /* a longer table is folded away */
    OPEN_PLOTS = 6,  /* further plots of a kind are folded away */
    MOST_ITEMS = 12
};

const char *dcop_report_text(const char *name) {
    const dcop_embedded_text *file = dcop_report_files;
    while (file->name && strcmp(file->name, name) != 0) {
        file++;
    }
    return file->text;
}

static void ask(dcop_page *page, const char *sql, const char *parameter, dcop_sheet *rows) {
    page->failed =
        page->failed || !dcop_store_ask(page->report->store, sql, &parameter, rows, page->error);
}

bool dcop_page_finds(dcop_page *page, const char *sql) {
    dcop_sheet rows = {0};
    ask(page, sql, NULL, &rows);
    bool found = dcop_sheet_rows(&rows) > 0;
    dcop_sheet_free(&rows);
    return found;
}

void dcop_page_list(dcop_page *page, FILE *list, const char *sql, const char *parameter) {
    dcop_sheet rows = {0};
    ask(page, sql, parameter, &rows);
    size_t count = page->failed || page->is_hidden ? 0 : dcop_sheet_rows(&rows);
    for (size_t row = 0; row < DCOP_MIN(count, MOST_ITEMS); row++) {
        fputs("<li>", list);
        dcop_write_text(list, dcop_sheet_at(&rows, row, 0).text, DCOP_AS_HTML);
        fputs(row + 1 == MOST_ITEMS && count > MOST_ITEMS ? " The tables have more.\n" : "\n",
              list);
    }
    dcop_sheet_free(&rows);
}

void dcop_page_keep(dcop_page *page, const char *name) {
    page->failed = page->failed || !dcop_keep_query(page->report->store, name, page->error);
}

void dcop_page_section(dcop_page *page, bool fits, const char *heading, const char *introduction) {
    page->heading = heading;
    page->introduction = introduction;
    page->is_hidden = !fits;
}

static void begin_block(dcop_page *page) {
    if (page->heading) {
        page->sections++;
        fprintf(page->contents, "<a href='#section-%d'>%s</a>\n", page->sections, page->heading);
        fprintf(page->out, "<h2 id=section-%d>%s</h2>\n<p>%s</p>\n", page->sections, page->heading,
                page->introduction);
        page->heading = NULL;
    }
}

static void save(dcop_page *page, const char *name, const char *extension, dcop_writer *write,
                 const void *what) {
    char path[PATH_MAX];
    if (page->report->figures && !page->failed) {
        snprintf(path, sizeof path, "%s/%s.%s", page->report->figures, name, extension);
        page->failed = !dcop_write_file(path, write, what, page->error);
    }
}

typedef struct {
    const char *title, *caveat;
    const dcop_sheet *sheet;
    dcop_sheet_format format;
} table_file;

static bool write_table_file(FILE *out, const void *what, dcop_error *error) {
    const table_file *file = what;
    return dcop_sheet_present(out, file->title, file->caveat, file->sheet, file->format, error);
}

static void show_sheet(dcop_page *page, const char *title, const dcop_sheet *sheet) {
    size_t rows = dcop_sheet_rows(sheet);
    dcop_sheet shown = *sheet;
    shown.cells.count = DCOP_MIN(rows, MOST_ROWS) * sheet->columns.count;
    begin_block(page);
    if (rows > OPEN_ROWS) {
        fprintf(page->out, "<details><summary>%s: a table of %zu rows</summary>\n", title, rows);
    }

    fputs("<div class=sheet>\n", page->out);
    page->failed = !dcop_sheet_present(page->out, title, page->report->caveats.versions, &shown,
                                       DCOP_AS_HTML, page->error);
    fputs("</div>\n", page->out);
    if (rows > MOST_ROWS) {
        fprintf(page->out,
                "<p>These are the first %d rows; <code>--figures</code> writes all.</p>\n",
                MOST_ROWS);
    }
    fputs(rows > OPEN_ROWS ? "</details>\n" : "", page->out);
}

void dcop_page_sheet(dcop_page *page, const char *name, const char *title,
                     const dcop_sheet *sheet) {
    if (page->failed || dcop_sheet_rows(sheet) == 0) {
        return;
    }
    if (!page->is_hidden) {
        show_sheet(page, title, sheet);
    }
    const char *caveat = page->report->caveats.versions;
    save(page, name, "csv", write_table_file, &(table_file){title, caveat, sheet, DCOP_AS_CSV});
    save(page, name, "md", write_table_file, &(table_file){title, caveat, sheet, DCOP_AS_MARKDOWN});
    save(page, name, "tex", write_table_file, &(table_file){title, caveat, sheet, DCOP_AS_LATEX});
}

void dcop_page_query(dcop_page *page, const char *name, const char *title,
                     const char *name_or_sql) {
    dcop_sheet sheet = {0};
    page->failed =
        page->failed || !dcop_query(page->report->store, name_or_sql, &sheet, page->error);
    dcop_page_sheet(page, name, title, &sheet);
    dcop_sheet_free(&sheet);
}

/* As an image, a plot keeps its ids to itself, and can run no script. */
static void embed(dcop_page *page, const char *caption, const char *file, const dcop_plot *plot) {
    char *svg = NULL;
    size_t size = 0;
    FILE *memory = open_memstream(&svg, &size);
    page->failed =
        !(memory ? dcop_write_plot(memory, plot, page->error) : dcop_fail_memory(page->error));
    if (memory && fclose(memory) != 0) {
        page->failed = !dcop_fail_memory(page->error);
    }
    fprintf(page->out, "<figure><img alt=\"%s against %s\" src=\"data:image/svg+xml,",
            plot->y_label, plot->x_label);
    for (size_t i = 0; !page->failed && i < size; i++) {
        unsigned char c = (unsigned char)svg[i];
        fprintf(page->out, c < ' ' || c > '~' || strchr("\"#%&<>", c) ? "%%%02X" : "%c", c);
    }
    free(svg);

    fprintf(page->out, "\"><figcaption><b>Figure %d.</b> %s: ", ++page->figures, caption);
    dcop_write_text(page->out, dcop_sheet_at(plot->rows, plot->first, DCOP_PLOT_TITLE).text,
                    DCOP_AS_HTML);
    if (page->report->caveats.versions) {
        fputs("; ", page->out);
        dcop_write_text(page->out, page->report->caveats.versions, DCOP_AS_HTML);
    }
    if (page->report->figures) {
        fprintf(page->out, " (<code>%s.pdf</code>)", file);
    }
    fputs("</figcaption></figure>\n", page->out);
}

/* `number` counts the plots of this kind from 1. */
static void show_plot(dcop_page *page, const char *caption, const char *file, const dcop_plot *plot,
                      int number) {
    begin_block(page);
    if (number == OPEN_PLOTS + 1) {
        fprintf(page->out, "<details><summary>%s: more plots</summary>\n", caption);
    }
    if (number <= MOST_PLOTS) {
        embed(page, caption, file, plot);
    }
}

static void end_plots(dcop_page *page, int count) {
    if (count > MOST_PLOTS) {
        fprintf(page->out,
                "<p>These are the first %d plots of %d; <code>--figures</code> writes all.</p>\n",
                MOST_PLOTS, count);
    }
    fputs(count > OPEN_PLOTS ? "</details>\n" : "", page->out);
}

static bool write_points(FILE *out, const void *what, dcop_error *error) {
    const dcop_plot *plot = what;
    dcop_sheet points = *plot->rows;
    points.cells.items += plot->first * points.columns.count;
    points.cells.count = (plot->end - plot->first) * points.columns.count;
    return dcop_sheet_write(out, &points, DCOP_AS_CSV, error);
}

void dcop_page_plots(dcop_page *page, const char *name, const char *caption, const char *sql,
                     dcop_plot look) {
    if (page->is_hidden && !page->report->figures) {
        return;
    }
    dcop_sheet rows = {0};
    ask(page, sql, name, &rows);
    look.rows = &rows;
    int count = 0;
    for (; !page->failed && look.first < dcop_sheet_rows(&rows); look.first = look.end) {
        char file[64];
        snprintf(file, sizeof file, "%s-%d", name, ++count);
        look.end = dcop_end_of_group(&rows, DCOP_PLOT_TITLE, look.first, dcop_sheet_rows(&rows));
        look.pdf = false;
        if (look.kind == DCOP_CURVES) {
            look.y_label = dcop_sheet_at(&rows, look.first, DCOP_PLOT_NAME).text;
        }
        if (!page->is_hidden) {
            show_plot(page, caption, file, &look, count);
        }
        save(page, file, "csv", write_points, &look);
        save(page, file, "svg", dcop_write_plot, &look);
        look.pdf = true;
        save(page, file, "pdf", dcop_write_plot, &look);
    }
    if (!page->is_hidden) {
        end_plots(page, count);
    }
    dcop_sheet_free(&rows);
}
