/* The database's own copies of the files that made its runs. */
#pragma once

#include "campaign/inputs.h"
#include "campaign/scenario.h"
#include "store/store.h"

/* Of a larger file, only the hash and the path are kept. */
enum { DCOP_LARGEST_KEPT_FILE = 32 << 20 };

/* These keep each content once. The caller holds the transaction. `owner` is the hash of a source
 * or of a method. */
bool dcop_archive_inputs(dcop_store *store, uint64_t owner, const dcop_input *inputs,
                         dcop_error *error);
bool dcop_archive_scenario(dcop_store *store, const dcop_scenario *scenario, dcop_error *error);

/* Writes the files of a run into `folder`, each as ROLE/NAME, except that modules lie beside their
 * plugin. The folder has to exist, and no file is replaced. The list lives in `arena`. */
bool dcop_restore_inputs(dcop_store *store, const char *run, const char *folder,
                         const dcop_input **inputs, dcop_arena *arena, dcop_error *error);
