#include "store/store.h"

#include "base/output.h"

#include <errno.h>
#include <string.h>

bool dcop_store_fail(const dcop_store *store, dcop_error *error) {
    int code = sqlite3_errcode(store->database);
    int cause =
        code == SQLITE_IOERR || code == SQLITE_CANTOPEN ? sqlite3_system_errno(store->database) : 0;
    if (code == SQLITE_FULL || cause == ENOSPC || cause == EDQUOT || cause == EFBIG) {
        return dcop_fail_to_write(store->path, code == SQLITE_FULL ? ENOSPC : cause, error);
    }
    return dcop_fail(error, DCOP_SYSTEM_FAULT, "%s: %s%s%s", store->path,
                     sqlite3_errmsg(store->database), cause ? ": " : "",
                     cause ? strerror(cause) : "");
}

bool dcop_store_script(dcop_store *store, const char *sql, dcop_error *error) {
    return sql ? sqlite3_exec(store->database, sql, NULL, NULL, NULL) == SQLITE_OK ||
                     dcop_store_fail(store, error)
               : dcop_fail_memory(error);
}

sqlite3_stmt *dcop_store_statement(dcop_store *store, const char *sql, dcop_error *error) {
    int place = dcop_names_find(&store->statement_places, sql);
    if (place >= 0) {
        sqlite3_reset(store->statements.items[place]);
        return store->statements.items[place];
    }
    sqlite3_stmt *statement;
    if (sqlite3_prepare_v2(store->database, sql, -1, &statement, NULL) != SQLITE_OK) {
        dcop_store_fail(store, error);
        return NULL;
    }
    const char *key = dcop_arena_text(&store->arena, sql);
    if (!key || !DCOP_RESERVE(&store->statements, store->statements.count + 1) ||
        !dcop_names_put(&store->statement_places, key, (int)store->statements.count)) {
        sqlite3_finalize(statement);
        (void)dcop_fail_memory(error);
        return NULL;
    }
    return store->statements.items[store->statements.count++] = statement;
}

static void add_cell(dcop_sheet *rows, sqlite3_stmt *statement, int column) {
    switch (sqlite3_column_type(statement, column)) {
    case SQLITE_INTEGER:
        dcop_sheet_integer(rows, sqlite3_column_int64(statement, column));
        break;
    case SQLITE_FLOAT:
        dcop_sheet_real(rows, sqlite3_column_double(statement, column));
        break;
    case SQLITE_BLOB:
        dcop_sheet_text(rows, dcop_arena_format(&rows->arena, "(%d bytes)",
                                                sqlite3_column_bytes(statement, column)));
        break;
    default:
        dcop_sheet_text(rows, (const char *)sqlite3_column_text(statement, column));
    }
}

bool dcop_store_ask(dcop_store *store, const char *sql, const char *const *parameters,
                    dcop_sheet *rows, dcop_error *error) {
    sqlite3_stmt *statement = dcop_store_statement(store, sql, error);
    if (!statement) {
        return false;
    }
    for (int i = 0; parameters && i < sqlite3_bind_parameter_count(statement); i++) {
        sqlite3_bind_text(statement, i + 1, parameters[i], -1, SQLITE_STATIC);
    }
    /* The first step prepares a kept statement again if its tables have changed, and only then are
     * its columns known. */
    int step = sqlite3_step(statement);
    int columns = rows ? sqlite3_column_count(statement) : 0;
    for (int i = 0; i < columns; i++) {
        dcop_sheet_column(rows, sqlite3_column_name(statement, i));
    }
    for (; step == SQLITE_ROW && !(rows && rows->arena.failed); step = sqlite3_step(statement)) {
        for (int i = 0; i < columns; i++) {
            add_cell(rows, statement, i);
        }
    }
    bool ok = rows && rows->arena.failed ? dcop_fail_memory(error)
                                         : step == SQLITE_DONE || dcop_store_fail(store, error);
    sqlite3_reset(statement);
    return ok;
}
