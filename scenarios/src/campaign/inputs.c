#include "campaign/inputs.h"

#include "base/random.h"
#include "base/vector.h"
#include "sheets/sheet.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* A hash depends on this, so it never changes. */
enum { BLOCK_BYTES = 1 << 16 };

uint64_t dcop_content_id(const void *bytes, size_t size) {
    uint64_t id = 0;
    for (size_t start = 0; start < size; start += BLOCK_BYTES) {
        id = dcop_hash_bytes(id, (const char *)bytes + start, DCOP_MIN(size - start, BLOCK_BYTES));
    }
    return id;
}

static bool hash_file(const char *path, uint64_t *id, uint64_t *hash, dcop_error *error) {
    FILE *file = fopen(path, "re");
    char block[BLOCK_BYTES];
    *id = 0;
    for (size_t size; file && (size = fread(block, 1, sizeof block, file)) > 0;) {
        *id = dcop_hash_bytes(*id, block, size);
        if (hash) {
            *hash = dcop_hash_bytes(*hash, block, size);
        }
    }
    bool ok = (file && !ferror(file)) ||
              dcop_fail_at(error, path, 0, "cannot read it: %s", strerror(errno));
    if (file) {
        fclose(file);
    }
    return ok;
}

bool dcop_take_input(const dcop_input **list, const char *role, const char *name, const char *path,
                     uint64_t *hash, dcop_arena *arena, dcop_error *error) {
    char absolute[PATH_MAX];
    dcop_input *input = DCOP_NEW(arena, dcop_input, 1);
    if (!input || !path) {
        return dcop_fail_memory(error);
    }
    if (!realpath(path, absolute)) {
        return dcop_fail_at(error, path, 0, "cannot read it: %s", strerror(errno));
    }
    const char *slash = strrchr(path, '/');
    name = dcop_arena_text(arena, name ? name : slash ? slash + 1 : path);
    *input = (dcop_input){role, name ? dcop_as_utf8(name, arena) : NULL,
                          dcop_arena_text(arena, absolute), .next = *list};
    *list = input;
    return (!arena->failed || dcop_fail_memory(error)) && hash_file(path, &input->id, hash, error);
}

const dcop_input *dcop_find_input(const dcop_input *list, const char *role) {
    while (list && strcmp(list->role, role) != 0) {
        list = list->next;
    }
    return list;
}

bool dcop_check_input(const dcop_input *input, dcop_error *error) {
    uint64_t id;
    return hash_file(input->path, &id, NULL, error) &&
           (id == input->id ||
            dcop_fail_at(error, input->path, 0, "it changed during the campaign"));
}
