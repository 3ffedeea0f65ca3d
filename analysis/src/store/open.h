/* Opens and closes a database's file, safely beside other readers and writers. */
#pragma once

#include "store/schema.h"

typedef enum { DCOP_READ, DCOP_WRITE, DCOP_WAIT_TO_WRITE } dcop_access;

/* Opens a database, which a writer creates if need be. Where it would have to wait, DCOP_WRITE
 * fails with DCOP_DEADLOCKED. A file that is not ours, or is newer, is refused untouched.
 *
 * An older database is migrated, and learns `revisions`: NULL, or a list that ends with a row
 * without a name. If its file cannot be written, a reader gets a private copy instead.
 * Close the store even if this fails. */
bool dcop_store_open(dcop_store *store, const char *path, dcop_access access,
                     const dcop_revision *revisions, dcop_error *error);
/* Copies the whole store over the database that another connection calls `schema`. */
bool dcop_store_copy(const dcop_store *store, sqlite3 *target, const char *schema,
                     dcop_error *error);
/* Copies what has been committed from the write-ahead log into the database's own file, so that the
 * file alone is up to date. Unless `now`, it does so at most once a second. */
bool dcop_store_settle(dcop_store *store, bool now, dcop_error *error);
void dcop_store_close(dcop_store *store);
