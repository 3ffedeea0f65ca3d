#include "report/page.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_ROWS = 300,
    OPEN_ROWS = 40, /* a longer table is folded away */
    MOST_ITEMS = 12
};

void dcop_page_ask(dcop_page *page, const char *sql, const char *parameter, dcop_sheet *rows) {
    page->failed =
        page->failed || !dcop_store_ask(page->report->store, sql, &parameter, rows, page->error);
}

bool dcop_page_finds(dcop_page *page, const char *sql) {
    dcop_sheet rows = {0};
    dcop_page_ask(page, sql, NULL, &rows);
    bool found = dcop_sheet_rows(&rows) > 0;
    dcop_sheet_free(&rows);
    return found;
}

void dcop_page_list(dcop_page *page, FILE *list, const char *sql, const char *parameter) {
    dcop_sheet rows = {0};
    dcop_page_ask(page, sql, parameter, &rows);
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

void dcop_page_begin_block(dcop_page *page) {
    if (page->heading) {
        page->sections++;
        fprintf(page->contents, "<a href='#section-%d'>%s</a>\n", page->sections, page->heading);
        fprintf(page->out, "<h2 id=section-%d>%s</h2>\n<p>%s</p>\n", page->sections, page->heading,
                page->introduction);
        page->heading = NULL;
    }
}

void dcop_page_save(dcop_page *page, const char *name, const char *extension, dcop_writer *write,
                    const void *what) {
    char path[PATH_MAX];
    if (page->report->figures && !page->failed) {
        snprintf(path, sizeof path, "%s/%s.%s", page->report->figures, name, extension);
        page->failed = !dcop_write_file(path, write, what, page->error);
    }
}

typedef struct {
    const dcop_sheet *sheet;
    dcop_table_look look;
} table_file;

static bool write_table_file(FILE *out, const void *what, dcop_error *error) {
    const table_file *file = what;
    return dcop_sheet_print(out, file->sheet, &file->look, error);
}

static dcop_table_look look_for(const dcop_page *page, const char *title,
                                dcop_sheet_format format) {
    return (dcop_table_look){
        .format = format, .title = title, .caveat = page->report->caveats.caption};
}

static void show_sheet(dcop_page *page, const char *title, const dcop_sheet *sheet) {
    size_t rows = dcop_sheet_rows(sheet);
    dcop_sheet shown = *sheet;
    shown.cells.count = DCOP_MIN(rows, MOST_ROWS) * sheet->columns.count;
    dcop_page_begin_block(page);
    if (rows > OPEN_ROWS) {
        fprintf(page->out, "<details><summary>%s: a table of %zu rows</summary>\n", title, rows);
    }

    fputs("<div class=sheet>\n", page->out);
    dcop_table_look look = look_for(page, title, DCOP_AS_HTML);
    page->failed = !dcop_sheet_print(page->out, &shown, &look, page->error);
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
    dcop_page_save(page, name, "csv", write_table_file,
                   &(table_file){sheet, look_for(page, title, DCOP_AS_CSV)});
    dcop_page_save(page, name, "md", write_table_file,
                   &(table_file){sheet, look_for(page, title, DCOP_AS_MARKDOWN)});
    dcop_page_save(page, name, "tex", write_table_file,
                   &(table_file){sheet, look_for(page, title, DCOP_AS_LATEX)});
}

void dcop_page_query(dcop_page *page, const char *name, const char *title,
                     const char *name_or_sql) {
    dcop_sheet sheet = {0};
    page->failed =
        page->failed || !dcop_query(page->report->store, name_or_sql, &sheet, page->error);
    dcop_page_sheet(page, name, title, &sheet);
    dcop_sheet_free(&sheet);
}
