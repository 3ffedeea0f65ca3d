#include "store/schema.h"

#include "store/embedded.h"

#include <string.h>

int dcop_schema_version(void) {
    int version = 0;
    while (dcop_migrations[version].name) {
        version++;
    }
    return version;
}

bool dcop_schema_check(const char *path, int64_t version, dcop_error *error) {
    return (version >= 0 && version <= dcop_schema_version()) ||
           dcop_fail_at(
               error, path, 0,
               "the database has version %lld, from a newer dcopnet; this one knows up to %d",
               (long long)version, dcop_schema_version());
}

/* The first column of a statement's first row, or 0 if it has none. The statement is not kept, so
 * the connection can still be closed. */
static bool ask_number(dcop_store *store, const char *sql, int64_t *number, dcop_error *error) {
    if (!sql) {
        return dcop_fail_memory(error);
    }
    sqlite3_stmt *statement;
    int step = sqlite3_prepare_v2(store->database, sql, -1, &statement, NULL);
    step = step == SQLITE_OK ? sqlite3_step(statement) : step;
    *number = step == SQLITE_ROW ? sqlite3_column_int64(statement, 0) : 0;
    bool ok = step == SQLITE_ROW || step == SQLITE_DONE || dcop_store_fail(store, error);
    sqlite3_finalize(statement);
    return ok;
}

bool dcop_schema_read(dcop_store *store, int64_t *version, dcop_error *error) {
    return ask_number(store, "PRAGMA user_version", version, error) &&
           dcop_schema_check(store->path, *version, error);
}

/* SQLite keeps the text that made each view, so that can be looked for in views.sql. */
static bool count_missing_views(dcop_store *store, int64_t *count, dcop_error *error) {
    char *sql = sqlite3_mprintf("SELECT count(*) FROM sqlite_schema"
                                " WHERE type = 'view' AND instr(%Q, sql || ';')",
                                dcop_views[0].text);
    int64_t present = 0;
    bool ok = ask_number(store, sql, &present, error);
    sqlite3_free(sql);
    *count = -present;
    for (const char *view = dcop_views[0].text; (view = strstr(view, "\nCREATE VIEW ")); view++) {
        ++*count;
    }
    return ok;
}

bool dcop_schema_is_behind(dcop_store *store, bool writing, const dcop_revision *revisions,
                           bool *behind, dcop_error *error) {
    int64_t version, missing_views;
    if (!dcop_schema_read(store, &version, error) ||
        !count_missing_views(store, &missing_views, error)) {
        return false;
    }
    if (version == 0 && !writing) {
        return dcop_fail_at(error, store->path, 0, "the database is empty");
    }
    *behind = version < dcop_schema_version() || missing_views > 0;
    for (const dcop_revision *row = revisions; !*behind && row && row->name; row++) {
        int64_t known;
        char *sql = sqlite3_mprintf("SELECT revision FROM revisions WHERE kind = %Q AND name = %Q",
                                    row->kind, row->name);
        bool ok = ask_number(store, sql, &known, error);
        sqlite3_free(sql);
        if (!ok) {
            return false;
        }
        *behind = known < row->number;
    }
    return true;
}

/* The version is read inside the transaction, since another reader may have been quicker. */
bool dcop_schema_catch_up(dcop_store *store, const dcop_revision *revisions, dcop_error *error) {
    int64_t version = 0;
    bool ok = dcop_store_script(store, "BEGIN IMMEDIATE", error) &&
              dcop_schema_read(store, &version, error);
    for (; ok && version < dcop_schema_version(); version++) {
        char *sql =
            sqlite3_mprintf("%s PRAGMA application_id = %d; PRAGMA user_version = %d",
                            dcop_migrations[version].text, DCOP_APPLICATION_ID, (int)version + 1);
        ok = dcop_store_script(store, sql, error);
        sqlite3_free(sql);
    }
    for (const dcop_revision *row = revisions; ok && row && row->name; row++) {
        char *sql =
            sqlite3_mprintf("INSERT INTO revisions VALUES (%Q, %Q, %d) ON CONFLICT DO UPDATE"
                            " SET revision = max(revision, excluded.revision)",
                            row->kind, row->name, row->number);
        ok = dcop_store_script(store, sql, error);
        sqlite3_free(sql);
    }
    return ok && dcop_store_script(store, dcop_views[0].text, error) &&
           dcop_store_script(store, "COMMIT", error);
}
