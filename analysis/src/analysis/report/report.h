#ifndef DCOP_ANALYSIS_REPORT_REPORT_H
#define DCOP_ANALYSIS_REPORT_REPORT_H

#include "analysis/query.h"
#include "base/output.h"

typedef struct {
    dcop_store *store;   /* with its selection made */
    const char *figures; /* NULL, or a folder that also gets each plot and table as files */
    dcop_caveats caveats;
} dcop_report_request;

/* Writes a dcop_report_request as one HTML page that needs no other file. */
dcop_writer dcop_write_report;

#endif
