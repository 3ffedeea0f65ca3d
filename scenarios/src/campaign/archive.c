#include "campaign/archive.h"

#include "base/output.h"
#include "campaign/describe.h"
#include "store/compress.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* Reads a file that must have the content of this id. Of one with more than `most` bytes, it gives
 * only the size. */
static bool read_input(const dcop_input *input, size_t most, dcop_bytes *content,
                       dcop_error *error) {
    struct stat status;
    *content = (dcop_bytes){0};
    if (stat(input->path, &status) != 0) {
        return dcop_fail_at(error, input->path, 0, "cannot read it: %s", strerror(errno));
    }
    content->size = (size_t)status.st_size;
    if (content->size > most) {
        return true;
    }
    content->data = malloc(content->size + 1);
    if (!content->data) {
        return dcop_fail_memory(error);
    }
    FILE *file = fopen(input->path, "re");
    if (!file) {
        return dcop_fail_at(error, input->path, 0, "cannot read it: %s", strerror(errno));
    }
    content->size = fread(content->data, 1, content->size, file);
    fclose(file);
    return dcop_content_id(content->data, content->size) == input->id ||
           dcop_fail_at(error, input->path, 0, "it has changed");
}

static bool insert_file(dcop_store *store, uint64_t id, const char *data, size_t size,
                        dcop_error *error) {
    dcop_bytes packed = {0};
    sqlite3_stmt *insert =
        dcop_store_statement(store, "INSERT OR IGNORE INTO files VALUES (?, ?, ?)", error);
    bool ok = insert && (!data || dcop_compress(data, size, &packed, error));
    if (ok) {
        sqlite3_bind_text(insert, 1, dcop_id_of(id).text, -1, SQLITE_TRANSIENT);
        sqlite3_bind_int64(insert, 2, (sqlite3_int64)size);
        ok =
            (sqlite3_bind_blob64(insert, 3, packed.data, packed.size, SQLITE_STATIC) == SQLITE_OK &&
             sqlite3_step(insert) == SQLITE_DONE) ||
            dcop_store_fail(store, error);
        sqlite3_reset(insert);
    }
    free(packed.data);
    return ok;
}

static bool keep_content(dcop_store *store, const dcop_input *input, dcop_error *error) {
    dcop_sheet kept = {0};
    dcop_bytes content = {0};
    bool ok = dcop_store_ask(store, "SELECT 1 FROM files WHERE id = ?",
                             DCOP_TEXTS(dcop_id_of(input->id).text), &kept, error);
    ok = ok && (dcop_sheet_rows(&kept) > 0 ||
                (read_input(input, DCOP_LARGEST_KEPT_FILE, &content, error) &&
                 insert_file(store, input->id, content.data, content.size, error)));
    free(content.data);
    dcop_sheet_free(&kept);
    return ok;
}

static bool list_input(dcop_store *store, uint64_t owner, const dcop_input *input,
                       dcop_error *error) {
    return dcop_store_ask(store, "REPLACE INTO inputs VALUES (?, ?, ?, cast(? AS BLOB), ?)",
                          DCOP_TEXTS(dcop_id_of(owner).text, input->role, input->name, input->path,
                                     dcop_id_of(input->id).text),
                          NULL, error);
}

bool dcop_archive_inputs(dcop_store *store, uint64_t owner, const dcop_input *inputs,
                         dcop_error *error) {
    /* A plugin may have been renamed, and is then still the same. */
    bool ok = !inputs || dcop_store_ask(store, "DELETE FROM inputs WHERE owner = ?",
                                        DCOP_TEXTS(dcop_id_of(owner).text), NULL, error);
    for (const dcop_input *input = inputs; ok && input; input = input->next) {
        ok = keep_content(store, input, error) && list_input(store, owner, input, error);
    }
    return ok;
}

/* Its text is kept as it was read, since the file may have been a pipe. */
bool dcop_archive_scenario(dcop_store *store, const dcop_scenario *scenario, dcop_error *error) {
    dcop_input input = {"scenario", "scenario.yaml", scenario->path, scenario->text_id, NULL};
    return insert_file(store, input.id, scenario->yaml, strlen(scenario->yaml), error) &&
           list_input(store, input.id, &input, error);
}

/* A database may come from anyone, and must not make us write outside the folder. */
static bool stays_inside(const char *relative) {
    for (const char *part = relative;; part += strcspn(part, "/") + 1) {
        size_t length = strcspn(part, "/");
        if (length == 0 || (length == 2 && strncmp(part, "..", 2) == 0)) {
            return false;
        }
        if (!part[length]) {
            return true;
        }
    }
}

/* Makes the folders that lead to the path, from the place `start` in it on. */
static bool write_new_file(char *path, size_t start, dcop_bytes content, dcop_error *error) {
    for (char *slash = path + start; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(path, 0777);
        *slash = '/';
    }
    FILE *file = fopen(path, "wxe");
    bool ok = file && fwrite(content.data, 1, content.size, file) == content.size;
    ok = file && fclose(file) == 0 && ok;
    return ok || dcop_fail_to_write(path, errno, error);
}

enum { ROLE, NAME, PATH, FILE_ID, SIZE, DATA };

static const char *column_text(sqlite3_stmt *row, int column, dcop_arena *arena) {
    const char *text = (const char *)sqlite3_column_text(row, column);
    return dcop_arena_text(arena, text ? text : "");
}

static bool find_content(sqlite3_stmt *row, const dcop_input *input, dcop_bytes *content,
                         dcop_error *error) {
    if (sqlite3_column_type(row, DATA) == SQLITE_NULL) {
        if (read_input(input, SIZE_MAX, content, error)) {
            return true;
        }
        dcop_error_prefix(error, "the run's %s was too large for the database to keep",
                          input->role);
        return false;
    }
    const void *packed = sqlite3_column_blob(row, DATA);
    bool ok = dcop_expand(packed, (size_t)sqlite3_column_bytes(row, DATA),
                          (size_t)sqlite3_column_int64(row, SIZE), content, error) &&
              (dcop_content_id(content->data, content->size) == input->id ||
               dcop_fail(error, DCOP_BAD_INPUT, "the database's copy is damaged"));
    if (!ok) {
        dcop_error_prefix(error, "%s", input->name);
    }
    return ok;
}

static bool restore_input(sqlite3_stmt *row, const char *folder, dcop_input *input,
                          dcop_arena *arena, dcop_error *error) {
    input->role = column_text(row, ROLE, arena);
    input->name = column_text(row, NAME, arena);
    input->path = column_text(row, PATH, arena);
    const char *id = column_text(row, FILE_ID, arena);
    char *path = arena->failed ? NULL
                               : dcop_arena_format(arena, "%s/%s/%s", folder,
                                                   strcmp(input->role, "module") == 0 ? "plugin"
                                                                                      : input->role,
                                                   input->name);
    if (!path) {
        return dcop_fail_memory(error);
    }
    if (!stays_inside(path + strlen(folder) + 1)) {
        return dcop_fail(error, DCOP_BAD_INPUT,
                         "the database has a file with the unsafe name '%s/%s'", input->role,
                         input->name);
    }
    input->id = strtoull(id, NULL, 16);
    dcop_bytes content = {0};
    bool ok = find_content(row, input, &content, error) &&
              write_new_file(path, strlen(folder), content, error);
    free(content.data);
    input->path = path;
    return ok;
}

bool dcop_restore_inputs(dcop_store *store, const char *run, const char *folder,
                         const dcop_input **inputs, dcop_arena *arena, dcop_error *error) {
    sqlite3_stmt *rows = dcop_store_statement(
        store,
        "SELECT role, inputs.name, path, file_id, size, data"
        " FROM timings t JOIN solves s ON s.id = solve_id JOIN instances i ON i.id = instance_id"
        " JOIN inputs ON owner IN (source_id, method_id, scenario_file)"
        " JOIN files f ON f.id = file_id WHERE t.id = ?",
        error);
    if (!rows) {
        return false;
    }
    sqlite3_bind_text(rows, 1, run, -1, SQLITE_STATIC);
    *inputs = NULL;
    bool ok = true;
    int step = SQLITE_DONE;
    while (ok && (step = sqlite3_step(rows)) == SQLITE_ROW) {
        dcop_input *input = DCOP_NEW(arena, dcop_input, 1);
        ok = input ? restore_input(rows, folder, input, arena, error) : dcop_fail_memory(error);
        if (ok) {
            input->next = *inputs;
            *inputs = input;
        }
    }
    ok = ok && (step == SQLITE_DONE || dcop_store_fail(store, error));
    sqlite3_reset(rows);
    return ok;
}
