#include "analysis/report/page.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_ROWS = 300,
    MOST_PLOTS = 24 /* of one kind, on the page; the figures folder gets all */
};

const char *dcop_report_text(const char *name) {
    const dcop_embedded_text *file = dcop_report_files;
    while (file->name && strcmp(file->name, name) != 0) {
        file++;
    }
    return file->text;
}

void dcop_page_section(dcop_page *page, const char *heading, const char *introduction) {
    page->heading = heading;
    page->introduction = introduction;
}

static void begin_block(dcop_page *page) {
    if (page->heading) {
        fprintf(page->out, "<h2>%s</h2>\n<p>%s</p>\n", page->heading, page->introduction);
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

void dcop_page_sheet(dcop_page *page, const char *name, const char *title,
                     const dcop_sheet *sheet) {
    size_t rows = dcop_sheet_rows(sheet);
    if (page->failed || rows == 0) {
        return;
    }
    const char *caveat = page->report->caveats.versions;
    dcop_sheet shown = *sheet;
    shown.cells.count = DCOP_MIN(rows, MOST_ROWS) * sheet->columns.count;
    begin_block(page);
    fputs("<div class=sheet>\n", page->out);
    page->failed = !dcop_sheet_present(page->out, title, caveat, &shown, DCOP_AS_HTML, page->error);
    fputs("</div>\n", page->out);
    if (rows > MOST_ROWS) {
        fprintf(
            page->out,
            "<p>These are the first %d rows of %zu; <code>--figures</code> writes them all.</p>\n",
            MOST_ROWS, rows);
    }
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
static void embed(dcop_page *page, const char *title, const dcop_plot *plot) {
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
    fputs("\"><figcaption>", page->out);
    dcop_write_text(page->out, title, DCOP_AS_HTML);
    fputs("</figcaption></figure>\n", page->out);
    free(svg);
}

void dcop_page_plots(dcop_page *page, const char *name, const char *sql, dcop_plot look) {
    dcop_sheet rows = {0};
    page->failed =
        page->failed || !dcop_store_ask(page->report->store, sql, &name, &rows, page->error);
    look.rows = &rows;
    int count = 0;
    for (; !page->failed && look.first < dcop_sheet_rows(&rows); look.first = look.end) {
        char file[64];
        snprintf(file, sizeof file, "%s-%d", name, ++count);
        look.end = dcop_end_of_group(&rows, DCOP_PLOT_TITLE, look.first, dcop_sheet_rows(&rows));
        look.pdf = false;
        if (count <= MOST_PLOTS) {
            char caption[1024];
            const char *caveat = page->report->caveats.versions;
            snprintf(caption, sizeof caption, "%s: %s%s%s", file,
                     dcop_sheet_at(&rows, look.first, DCOP_PLOT_TITLE).text, caveat ? "; " : "",
                     caveat ? caveat : "");
            begin_block(page);
            embed(page, caption, &look);
        }
        save(page, file, "svg", dcop_write_plot, &look);
        look.pdf = true;
        save(page, file, "pdf", dcop_write_plot, &look);
    }
    if (count > MOST_PLOTS) {
        fprintf(
            page->out,
            "<p>These are the first %d plots of %d; <code>--figures</code> writes them all.</p>\n",
            MOST_PLOTS, count);
    }
    dcop_sheet_free(&rows);
}
