#ifndef DCOP_REPORT_REPORT_H
#define DCOP_REPORT_REPORT_H

#include "report/page.h"

/* Writes a dcop_report_request as one HTML page that needs no other file. */
dcop_writer dcop_write_report;

#endif
