#include "store/journal.h"

#include "base/vector.h"

#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/vfs.h>

bool dcop_has_file_beside(const char *path, const char *ending) {
    char real[PATH_MAX], beside[PATH_MAX + 16]; /* SQLite follows links before it adds the ending */
    struct stat status;
    snprintf(beside, sizeof beside, "%s%s", realpath(path, real) ? real : path, ending);
    return stat(beside, &status) == 0 && status.st_size > 0;
}

bool dcop_is_on_network(const char *path) {
    static const uint32_t types[] = {
        0x6969 /* NFS */,        0xff534d42 /* CIFS */,  0xfe534d42 /* SMB2 */,
        0x0bd00bd0 /* Lustre */, 0x47504653 /* GPFS */,  0x19830326 /* BeeGFS */,
        0x00c36400 /* Ceph */,   0xaad7aaea /* PanFS */, 0x5346414f /* AFS */};
    struct statfs status;
    if (statfs(path, &status) != 0) {
        return false;
    }
    bool found = false;
    for (size_t i = 0; i < DCOP_COUNT(types); i++) {
        found |= (uint32_t)status.f_type == types[i];
    }
    return found;
}

const char *dcop_database_uri(dcop_arena *arena, const char *path, const char *parameters) {
    char *escaped = DCOP_NEW(arena, char, 3 * strlen(path) + 1);
    for (size_t i = 0; escaped && path[i]; i++) {
        snprintf(escaped + 3 * i, 4, "%%%02x", (unsigned char)path[i]);
    }
    return escaped ? dcop_arena_format(arena, "file:%s%s?%s", *path == '/' ? "" : "./", escaped,
                                       parameters)
                   : NULL;
}
