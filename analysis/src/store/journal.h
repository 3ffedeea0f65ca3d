/* What decides how SQLite can open a database: the files beside it, and its file system. */
#pragma once

#include "base/arena.h"

/* Whether there is a file, not empty, with the database's name and this ending, such as "-wal". */
bool dcop_has_file_beside(const char *path, const char *ending);
/* Whether it lies on NFS, SMB, Lustre or the like, where other machines may open it too. */
bool dcop_is_on_network(const char *path);
/* A "file:" URI with these parameters. NULL if memory runs out. */
const char *dcop_database_uri(dcop_arena *arena, const char *path, const char *parameters);
