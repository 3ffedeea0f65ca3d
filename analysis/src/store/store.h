/* The results database, and the statements that run on it. */
#pragma once

#include "base/names.h"
#include "sheets/sheet.h"

#include <sqlite3.h>

typedef struct {
    const char *path;
    sqlite3 *database;
    int lock;          /* the descriptor that keeps other writers out, or -1 */
    bool is_private;   /* it reads a copy, or without locks, so others cannot open it by name */
    double settled_at; /* in dcop_wall_seconds */
    dcop_names statement_places;
    DCOP_VECTOR(sqlite3_stmt *) statements;
    dcop_arena arena;
} dcop_store;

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

/* Adds a shard's runs in one transaction. A finished run replaces a failed one. Where both have
 * finished and differ, the store keeps its own, and `conflicts` gets a row. */
bool dcop_merge(dcop_store *store, const char *shard_path, int64_t *added, dcop_sheet *conflicts,
                dcop_error *error);
