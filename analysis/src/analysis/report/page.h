/* The blocks of a report. A block without rows is left out, and so is a section without blocks.
 * After a failure the rest do nothing. */
#ifndef DCOP_ANALYSIS_REPORT_PAGE_H
#define DCOP_ANALYSIS_REPORT_PAGE_H

#include "analysis/query.h"
#include "analysis/report/plot.h"

typedef struct {
    dcop_store *store;   /* with its selection made */
    const char *figures; /* NULL, or a folder that also gets each plot and table as files */
    dcop_caveats caveats;
} dcop_report_request;

typedef struct {
    FILE *out;
    const dcop_report_request *report;
    const char *heading, *introduction; /* of a section that has no block yet */
    bool failed;
    dcop_error *error;
} dcop_page;

/* A file of analysis/report/, by its name without the extension. */
const char *dcop_report_text(const char *name);

void dcop_page_section(dcop_page *page, const char *heading, const char *introduction);
/* `name` is that of its files in the figures folder. */
void dcop_page_sheet(dcop_page *page, const char *name, const char *title, const dcop_sheet *sheet);
void dcop_page_query(dcop_page *page, const char *name, const char *title, const char *name_or_sql);
/* One plot for each title that the SQL gives. It takes the name as its parameter. */
void dcop_page_plots(dcop_page *page, const char *name, const char *sql, dcop_plot look);

#endif
