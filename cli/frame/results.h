/* What the commands on a database share. */
#ifndef CLI_FRAME_RESULTS_H
#define CLI_FRAME_RESULTS_H

#include "analysis/query.h"
#include "frame/command.h"

/* Opens the first operand to read, with --scenario and --by-agents applied. Close it even if this
 * fails. */
bool open_results(const invocation *call, dcop_store *store, dcop_error *error);
/* Waits, and says so, while another process is writing. Close it even if this fails. */
bool open_for_writing(const char *path, dcop_store *store, dcop_error *error);

bool choose_format(const invocation *call, dcop_sheet_format *format, dcop_error *error);

#endif
