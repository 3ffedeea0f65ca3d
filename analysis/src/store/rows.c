#include "store/rows.h"

#include "sheets/sheet.h"

#include <string.h>

enum { MOST_COLUMNS = 24, MOST_SQL = 1024 };

/* A field is its kind, its name with a NUL, its size, and then so many bytes. */
typedef enum { INSERT, UPDATE, NOTHING, TEXT, INTEGER, REAL, BLOB, CHECKPOINT } field_kind;

typedef struct {
    field_kind kind;
    const char *name, *bytes;
    size_t size;
} field;

static void put_field(FILE *out, field_kind kind, const char *name, const void *bytes,
                      size_t size) {
    fputc(kind, out);
    fwrite(name, 1, strlen(name) + 1, out);
    fwrite(&size, sizeof size, 1, out);
    fwrite(bytes, 1, size, out);
}

void dcop_row_insert(FILE *out, const char *table) {
    put_field(out, INSERT, table, "", 0);
}

void dcop_row_update(FILE *out, const char *table, const char *id) {
    put_field(out, UPDATE, table, id, strlen(id));
}

void dcop_row_text(FILE *out, const char *column, const char *text) {
    dcop_arena arena = {0};
    text = text ? dcop_as_utf8(text, &arena) : NULL;
    put_field(out, text ? TEXT : NOTHING, column, text ? text : "", text ? strlen(text) : 0);
    dcop_arena_free(&arena);
}

void dcop_row_integer(FILE *out, const char *column, int64_t integer) {
    put_field(out, INTEGER, column, &integer, sizeof integer);
}

void dcop_row_real(FILE *out, const char *column, double real) {
    put_field(out, REAL, column, &real, sizeof real);
}

void dcop_row_blob(FILE *out, const char *column, const void *bytes, size_t size) {
    put_field(out, BLOB, column, bytes, size);
}

void dcop_rows_checkpoint(FILE *out) {
    put_field(out, CHECKPOINT, "", "", 0);
    fflush(out);
}

/* Reads the next field. False if the stream ends before it does. */
static bool take_field(const char **next, const char *end, field *taken) {
    const char *name_end =
        end - *next > 1 ? memchr(*next + 1, '\0', (size_t)(end - *next - 1)) : NULL;
    if (!name_end || (size_t)(end - name_end) <= sizeof taken->size) {
        return false;
    }
    const char *start = *next;
    *taken = (field){.kind = (field_kind)start[0],
                     .name = start + 1,
                     .bytes = name_end + 1 + sizeof taken->size};
    memcpy(&taken->size, name_end + 1, sizeof taken->size);
    if (taken->size > (size_t)(end - taken->bytes)) {
        return false;
    }
    *next = taken->bytes + taken->size;
    return true;
}

static void append(char *sql, const char *first, const char *second) {
    strncat(sql, first, MOST_SQL - 1 - strlen(sql));
    strncat(sql, second, MOST_SQL - 1 - strlen(sql));
}

/* Writes "INSERT INTO t (a,b) VALUES (?,?) ..." or "UPDATE t SET (a,b) = (?,?) WHERE id = ?".
 * fields[0] names the table, and the others name the columns. */
static void compose(char *sql, const field *fields, int count) {
    bool inserts = fields[0].kind == INSERT;
    append(sql, inserts ? "INSERT INTO " : "UPDATE ", fields[0].name);
    for (int i = 1; i < count; i++) {
        append(sql, i > 1 ? "," : inserts ? " (" : " SET (", fields[i].name);
    }
    for (int i = 1; i < count; i++) {
        append(sql, i > 1 ? "," : inserts ? ") VALUES (" : ") = (", "?");
    }
    append(sql, ")", inserts ? " ON CONFLICT DO NOTHING" : " WHERE id = ?");
}

static int bind(sqlite3_stmt *statement, int place, field value) {
    union {
        int64_t integer;
        double real;
    } number = {0};
    memcpy(&number, value.bytes, DCOP_MIN(value.size, sizeof number));
    switch (value.kind) {
    case TEXT:
    case UPDATE:
        return sqlite3_bind_text64(statement, place, value.bytes, value.size, SQLITE_STATIC,
                                   SQLITE_UTF8);
    case INTEGER:
        return sqlite3_bind_int64(statement, place, number.integer);
    case REAL:
        return sqlite3_bind_double(statement, place, number.real);
    case BLOB:
        return sqlite3_bind_blob64(statement, place, value.bytes, value.size, SQLITE_STATIC);
    default:
        return sqlite3_bind_null(statement, place);
    }
}

static bool store_row(dcop_store *store, const field *fields, int count, dcop_error *error) {
    char sql[MOST_SQL];
    sql[0] = '\0';
    compose(sql, fields, count);
    sqlite3_stmt *statement = dcop_store_statement(store, sql, error);
    if (!statement) {
        return false;
    }
    bool ok = fields[0].kind == INSERT || bind(statement, count, fields[0]) == SQLITE_OK;
    for (int i = 1; ok && i < count; i++) {
        ok = bind(statement, i, fields[i]) == SQLITE_OK;
    }
    return (ok && sqlite3_step(statement) == SQLITE_DONE) || dcop_store_fail(store, error);
}

bool dcop_store_rows(dcop_store *store, const char *stream, size_t size, dcop_error *error) {
    /* Only the rows up to the last checkpoint count. */
    const char *end = stream;
    field taken;
    for (const char *next = stream; take_field(&next, stream + size, &taken);) {
        end = taken.kind == CHECKPOINT ? next : end;
    }

    field fields[MOST_COLUMNS];
    int count = 0;
    bool ok = true;
    for (const char *next = stream; ok && take_field(&next, end, &taken);) {
        /* A row ends where the next begins, or at a checkpoint. */
        if (count > 0 &&
            (taken.kind == INSERT || taken.kind == UPDATE || taken.kind == CHECKPOINT)) {
            ok = store_row(store, fields, count, error);
            count = 0;
        }
        if (taken.kind != CHECKPOINT && count < MOST_COLUMNS) {
            fields[count++] = taken;
        }
    }
    return ok;
}
