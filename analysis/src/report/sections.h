/* The sections of a report that follow its opening. */
#ifndef DCOP_REPORT_SECTIONS_H
#define DCOP_REPORT_SECTIONS_H

#include "report/page.h"

/* `scenarios` has the name, the command and the text of each. */
void dcop_write_sections(dcop_page *page, const dcop_sheet *scenarios);

#endif
