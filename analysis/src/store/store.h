/* The results database. migrations/ has its tables, and views.sql its views. */
#ifndef DCOP_STORE_STORE_H
#define DCOP_STORE_STORE_H

#include "base/names.h"
#include "sheets/sheet.h"

#include <sqlite3.h>

typedef struct {
    const char *path;
    sqlite3 *database;
    int lock;          /* the descriptor that keeps other writers out, or -1 */
    bool is_private;   /* it reads a copy, or the file without locks, so its name is of no use to
                          others */
    double settled_at; /* in dcop_wall_seconds */
    dcop_names statement_places;
    DCOP_VECTOR(sqlite3_stmt *) statements;
    dcop_arena arena;
} dcop_store;

typedef enum { DCOP_READ, DCOP_WRITE, DCOP_WAIT_TO_WRITE } dcop_access;

/* A correction that changes results raises the revision of the part that it corrects. A database
 * keeps the newest revisions that it has heard of, and calls the rows of older ones outdated. */
typedef struct {
    const char *kind; /* "algorithm", "tree", "network", "family" or "setting" */
    const char *name;
    int number;
} dcop_revision;

int dcop_schema_version(void);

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

/* Sets the error from SQLite's, and is false. */
bool dcop_store_fail(const dcop_store *store, dcop_error *error);
/* Runs statements that take no parameters. */
bool dcop_store_script(dcop_store *store, const char *sql, dcop_error *error);
/* A reset statement, prepared once and kept until the store closes. */
sqlite3_stmt *dcop_store_statement(dcop_store *store, const char *sql, dcop_error *error);
/* Runs one statement with texts (or NULLs) for its parameters. Rows go to `rows`, unless NULL. */
bool dcop_store_ask(dcop_store *store, const char *sql, const char *const *parameters,
                    dcop_sheet *rows, dcop_error *error);

#define DCOP_TEXTS(...) ((const char *const[]){__VA_ARGS__})

#endif
