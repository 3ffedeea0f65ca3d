#ifndef DCOP_STORE_MERGE_H
#define DCOP_STORE_MERGE_H

#include "store/store.h"

/* Adds a shard's runs in one transaction. A finished run replaces a failed one. Where both have
 * finished and differ, the store keeps its own, and `conflicts` gets a row. */
bool dcop_merge(dcop_store *store, const char *shard_path, int64_t *added, dcop_sheet *conflicts,
                dcop_error *error);

#endif
