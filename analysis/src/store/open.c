#include "store/open.h"

#include "base/machine.h"
#include "store/journal.h"
#include "store/sql_functions.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum {
    HEADER_BYTES = 100,
    FORMAT_OFFSET = 18,
    LOG_FORMAT = 2, /* of a database with a write-ahead log */
    VERSION_OFFSET = 60,
    APPLICATION_OFFSET = 68,
    BUSY_MILLISECONDS = 10000
};

static int64_t big_endian(const unsigned char *bytes) {
    return (int64_t)bytes[0] << 24 | bytes[1] << 16 | bytes[2] << 8 | bytes[3];
}

/* Reads the header itself: merely opening someone else's database can change its files. */
static bool check_header(const char *path, int descriptor, bool may_be_empty, dcop_error *error) {
    unsigned char header[HEADER_BYTES];
    ssize_t size = pread(descriptor, header, sizeof header, 0);
    if (size < 0) {
        return dcop_fail_at(error, path, 0, "%s", strerror(errno));
    }
    if (size == 0 && may_be_empty) {
        return true;
    }
    if (size < HEADER_BYTES || memcmp(header, "SQLite format 3", 16) != 0 ||
        big_endian(header + APPLICATION_OFFSET) != DCOP_APPLICATION_ID) {
        return dcop_fail_at(error, path, 0, "this is not a dcopnet database");
    }
    return dcop_schema_check(path, big_endian(header + VERSION_OFFSET), error);
}

/* The byte lies far from those that SQLite locks. The lock goes when its process does. */
static bool take_lock(dcop_store *store, bool wait, dcop_error *error) {
    struct flock range = {.l_type = F_WRLCK, .l_start = (off_t)1 << 50, .l_len = 1};
    if (fcntl(store->lock, wait ? F_OFD_SETLKW : F_OFD_SETLK, &range) == 0) {
        return true;
    }
    if (errno == EAGAIN || errno == EACCES) {
        return dcop_fail(error, DCOP_DEADLOCKED, "another dcopnet is writing to %s", store->path);
    }
    return dcop_fail(error, DCOP_SYSTEM_FAULT, "cannot lock %s: %s", store->path, strerror(errno));
}

/* Takes the place of the store's connection, if it has one. */
static bool connect(dcop_store *store, const char *name, int mode, dcop_error *error) {
    sqlite3_close(store->database);
    if (sqlite3_open_v2(name, &store->database, mode | SQLITE_OPEN_NOMUTEX | SQLITE_OPEN_URI,
                        NULL) != SQLITE_OK ||
        !dcop_add_sql_functions(store->database)) {
        return dcop_store_fail(store, error);
    }
    sqlite3_busy_timeout(store->database, BUSY_MILLISECONDS);
    return true;
}

bool dcop_store_copy(const dcop_store *store, sqlite3 *target, const char *schema,
                     dcop_error *error) {
    sqlite3_backup *backup = sqlite3_backup_init(target, schema, store->database, "main");
    int result = backup ? sqlite3_backup_step(backup, -1) : sqlite3_errcode(target);
    sqlite3_backup_finish(backup);
    return result == SQLITE_DONE || dcop_fail(error, DCOP_SYSTEM_FAULT, "cannot copy %s: %s",
                                              store->path, sqlite3_errstr(result));
}

/* To SQLite, the empty name is a temporary file that goes when it is closed. */
static bool connect_to_copy(dcop_store *store, dcop_error *error) {
    dcop_store original = {.path = store->path, .database = store->database};
    store->database = NULL;
    store->is_private = true;
    bool ok = connect(store, "", SQLITE_OPEN_READWRITE, error) &&
              dcop_store_copy(&original, store->database, "main", error);
    sqlite3_close(original.database);
    return ok;
}

static bool catch_up_to_read(dcop_store *store, const char *name, const dcop_revision *revisions,
                             dcop_error *error) {
    if (!store->is_private) {
        if (connect(store, name, SQLITE_OPEN_READWRITE, error) &&
            dcop_schema_catch_up(store, revisions, error)) {
            return true;
        }
        int code = sqlite3_errcode(store->database);
        if ((code != SQLITE_READONLY && code != SQLITE_CANTOPEN && code != SQLITE_BUSY) ||
            !connect(store, name, SQLITE_OPEN_READONLY, error)) {
            return false;
        }
    }
    return connect_to_copy(store, error) && dcop_schema_catch_up(store, revisions, error);
}

/* Reads without the files that SQLite would make beside the database, and so without its locks.
 * With no log, the file is taken as it is. A log is read through an index in this process's memory.
 */
static bool connect_privately(dcop_store *store, dcop_error *error) {
    bool has_log = dcop_has_file_beside(store->path, "-wal");
    const char *uri =
        dcop_database_uri(&store->arena, store->path, has_log ? "vfs=unix-none" : "immutable=1");
    store->is_private = true;
    return (uri || dcop_fail_memory(error)) && connect(store, uri, SQLITE_OPEN_READONLY, error) &&
           sqlite3_db_config(store->database, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL) ==
               SQLITE_OK &&
           dcop_store_script(store, "PRAGMA locking_mode = EXCLUSIVE", error);
}

static bool connect_to_read(dcop_store *store, const char *name, bool logged, dcop_error *error) {
    bool must_undo = dcop_has_file_beside(store->path, "-journal");
    bool writable = access(store->path, W_OK) == 0;
    int64_t version;
    /* A writable connection can undo what a killed writer left, and clears away the log at its end.
     * Files that another user made beside the database would keep its owner out. */
    if (writable || must_undo || dcop_has_file_beside(store->path, "-shm") || !logged) {
        if (connect(store, name, writable ? SQLITE_OPEN_READWRITE : SQLITE_OPEN_READONLY, error) &&
            dcop_schema_read(store, &version, error)) {
            return true;
        }
        int code = sqlite3_errcode(store->database);
        if (code != SQLITE_READONLY && code != SQLITE_CANTOPEN && code != SQLITE_IOERR) {
            return false;
        }
    }
    if (!must_undo && connect_privately(store, error) && dcop_schema_read(store, &version, error)) {
        return true;
    }
    dcop_error_prefix(error,
                      "copy %s, with the files beside it whose names start the same, to a folder "
                      "that can be written",
                      store->path);
    return false;
}

static bool open_to_read(dcop_store *store, const char *name, bool logged,
                         const dcop_revision *revisions, dcop_error *error) {
    bool behind;
    return connect_to_read(store, name, logged, error) &&
           dcop_schema_is_behind(store, false, revisions, &behind, error) &&
           (!behind || catch_up_to_read(store, name, revisions, error)) &&
           dcop_store_script(store, "PRAGMA cache_size = -200000; PRAGMA temp_store = MEMORY",
                             error);
}

/* Waits for as long as it takes, unless a signal such as Ctrl-C ends the sleep. */
static int wait_for_readers(void *context, int tries) {
    (void)context, (void)tries;
    return nanosleep(&(struct timespec){.tv_nsec = 20000000}, NULL) == 0;
}

/* With a write-ahead log a commit needs no fsync, and readers and the writer never wait for each
 * other. A database stays in that mode, since changing back and forth would wait for every reader.
 * The log needs memory that all users share, so on a network file system a journal takes its place.
 */
static bool open_to_write(dcop_store *store, const char *name, bool wait,
                          const dcop_revision *revisions, dcop_error *error) {
    if (!connect(store, name, SQLITE_OPEN_READWRITE, error)) {
        return false;
    }
    if (wait) {
        sqlite3_busy_handler(store->database, wait_for_readers, NULL);
    } else {
        sqlite3_busy_timeout(store->database, BUSY_MILLISECONDS / 10);
    }
    const char *mode = dcop_is_on_network(store->path)
                           ? "PRAGMA journal_mode = DELETE"
                           : "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA "
                             "wal_autocheckpoint = 8000";
    bool behind;
    bool ok = dcop_schema_is_behind(store, true, revisions, &behind, error) &&
              (!behind || dcop_schema_catch_up(store, revisions, error)) &&
              dcop_store_script(store, mode, error) &&
              dcop_store_script(store, "PRAGMA foreign_keys = ON", error);
    if (!ok && sqlite3_errcode(store->database) == SQLITE_BUSY) {
        return dcop_fail(error, DCOP_DEADLOCKED,
                         "another program has %s in use, perhaps by an open cursor", store->path);
    }
    sqlite3_busy_handler(store->database, wait_for_readers, NULL);
    return ok;
}

bool dcop_store_open(dcop_store *store, const char *path, dcop_access access,
                     const dcop_revision *revisions, dcop_error *error) {
    *store = (dcop_store){.path = path, .lock = -1};
    bool writing = access != DCOP_READ;
    int descriptor =
        open(path, O_CLOEXEC | O_NONBLOCK | (writing ? O_RDWR | O_CREAT : O_RDONLY), 0666);
    if (descriptor < 0) {
        return dcop_fail_at(error, path, 0, "cannot open the database: %s", strerror(errno));
    }
    store->lock = writing ? descriptor : -1;
    bool ok = (!writing || take_lock(store, access == DCOP_WAIT_TO_WRITE, error)) &&
              check_header(path, descriptor, writing, error);
    char format = 0;
    if (!writing) {
        ok = ok && pread(descriptor, &format, 1, FORMAT_OFFSET) == 1;
        close(descriptor);
    }
    /* "./" keeps names such as ":memory:" and "file:x" plain. */
    const char *name = dcop_arena_format(&store->arena, "%s%s", *path == '/' ? "" : "./", path);
    return ok && (name || dcop_fail_memory(error)) &&
           (writing ? open_to_write(store, name, access == DCOP_WAIT_TO_WRITE, revisions, error)
                    : open_to_read(store, name, format == LOG_FORMAT, revisions, error));
}

bool dcop_store_settle(dcop_store *store, bool now, dcop_error *error) {
    if (!now && dcop_wall_seconds() - store->settled_at < 1) {
        return true;
    }
    int result =
        sqlite3_wal_checkpoint_v2(store->database, "main", SQLITE_CHECKPOINT_PASSIVE, NULL, NULL);
    store->settled_at = dcop_wall_seconds();
    return result == SQLITE_OK || result == SQLITE_BUSY || dcop_store_fail(store, error);
}

void dcop_store_close(dcop_store *store) {
    for (size_t i = 0; i < store->statements.count; i++) {
        sqlite3_finalize(store->statements.items[i]);
    }
    if (store->database && store->lock >= 0) {
        /* The last connection to close empties and removes the log, but a reader may stay on. If
         * this fails, the log stays, and loses nothing. */
        sqlite3_exec(store->database, "ROLLBACK", NULL, NULL, NULL);
        dcop_store_settle(store, true, &(dcop_error){0});
    }
    sqlite3_close(store->database);
    if (store->lock >= 0) {
        close(store->lock);
    }
    free(store->statements.items);
    dcop_names_free(&store->statement_places);
    dcop_arena_free(&store->arena);
    *store = (dcop_store){.lock = -1};
}
