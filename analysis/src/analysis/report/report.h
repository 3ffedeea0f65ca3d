#ifndef DCOP_ANALYSIS_REPORT_REPORT_H
#define DCOP_ANALYSIS_REPORT_REPORT_H

#include "analysis/report/page.h"

/* Writes a dcop_report_request as one HTML page that needs no other file. */
dcop_writer dcop_write_report;

#endif
