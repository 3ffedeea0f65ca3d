/* The blocks of a report. A block without rows is left out, and so is a section without blocks.
 * After a failure the rest do nothing. */
#pragma once

#include "report/figure.h"

typedef struct {
    dcop_store *store;   /* with its selection made */
    const char *figures; /* NULL, or a folder that also gets each plot and table as files */
    bool relative;       /* quality is the distance from the optimum */
    dcop_caveats caveats;
} dcop_report_request;

/* The sections are written first, and fill the two lists that the page opens with. */
typedef struct {
    FILE *out, *contents, *findings;
    const dcop_report_request *report;
    const char *heading, *introduction; /* of a section that has no block yet */
    bool is_hidden; /* the section does not fit the study, and gives only files */
    int sections, figures;
    bool failed;
    dcop_error *error;
} dcop_page;

void dcop_page_ask(dcop_page *page, const char *sql, const char *parameter, dcop_sheet *rows);
/* Whether the SQL gives a row. */
bool dcop_page_finds(dcop_page *page, const char *sql);
/* Writes each row's text as an item of a list. */
void dcop_page_list(dcop_page *page, FILE *list, const char *sql, const char *parameter);
/* Runs a saved query into the table `kept`. */
void dcop_page_keep(dcop_page *page, const char *name);

void dcop_page_section(dcop_page *page, bool fits, const char *heading, const char *introduction);
/* Writes the section's heading, if this is its first block. */
void dcop_page_begin_block(dcop_page *page);
/* Writes a file into the figures folder, if there is one. */
void dcop_page_save(dcop_page *page, const char *name, const char *extension, dcop_writer *write,
                    const void *what);
/* `name` is that of its files in the figures folder. */
void dcop_page_sheet(dcop_page *page, const char *name, const char *title, const dcop_sheet *sheet);
void dcop_page_query(dcop_page *page, const char *name, const char *title, const char *name_or_sql);
/* One plot for each title that the SQL gives. It takes the name as its parameter. */
void dcop_page_plots(dcop_page *page, const char *name, const char *caption, const char *sql,
                     dcop_plot look);
void dcop_page_figure(dcop_page *page, const char *name, const char *caption,
                      const dcop_figure_request *request);

/* `scenarios` has the name, the command and the text of each. */
void dcop_write_sections(dcop_page *page, const dcop_sheet *scenarios);

/* Writes a dcop_report_request as one HTML page that needs no other file. */
dcop_writer dcop_write_report;
