/* Brings a database up to date: its tables from migrations/, its views from views.sql, and the
 * revisions that it knows of. */
#pragma once

#include "store/store.h"

enum { DCOP_APPLICATION_ID = 0x44434f50 }; /* "DCOP" */

/* A correction that changes results raises the revision of the part that it corrects. A database
 * keeps the newest revisions that it has heard of, and calls the rows of older ones outdated. */
typedef struct {
    const char *kind; /* "algorithm", "tree", "network", "family" or "setting" */
    const char *name;
    int number;
} dcop_revision;

int dcop_schema_version(void);
/* These two refuse a version that is newer than this program's. */
bool dcop_schema_check(const char *path, int64_t version, dcop_error *error);
bool dcop_schema_read(dcop_store *store, int64_t *version, dcop_error *error);

/* Whether the database lacks a migration, a view or one of the revisions. */
bool dcop_schema_is_behind(dcop_store *store, bool writing, const dcop_revision *revisions,
                           bool *behind, dcop_error *error);
bool dcop_schema_catch_up(dcop_store *store, const dcop_revision *revisions, dcop_error *error);
