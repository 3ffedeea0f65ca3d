/* What the commands on a database share. */
#pragma once

#include "frame/command.h"
#include "store/open.h"
#include "store/query.h"

/* Opens a database, and tells it the revisions of this program. Close it even if this fails. */
bool open_store(const char *path, dcop_access access, dcop_store *store, dcop_error *error);
/* Opens the first operand to read, with --scenario, --where, --by-agents and --at applied, and
 * tells the user the caveats. Close it even if this fails. */
bool open_results(const invocation *call, bool has_deadlines, dcop_store *store,
                  dcop_caveats *caveats, dcop_error *error);
/* Waits, and says so, while another process is writing. Close it even if this fails. */
bool open_for_writing(const char *path, dcop_store *store, dcop_error *error);
