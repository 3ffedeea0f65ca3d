/* The files that decide a run: its problem and layout, its plugin with that one's modules, and its
 * hosts. */
#pragma once

#include "base/arena.h"

#include <stdint.h>

typedef struct dcop_input dcop_input;

struct dcop_input {
    const char *role; /* as the table `inputs` has it */
    const char *name; /* without its folder, except for a module in a package */
    const char *path; /* absolute */
    uint64_t id;      /* a hash of the content */
    const dcop_input *next;
};

/* Folds a file's bytes into `hash`, unless that is NULL, and adds the file to the front of the
 * list. A `name` of NULL stands for the path's last part. */
bool dcop_take_input(const dcop_input **list, const char *role, const char *name, const char *path,
                     uint64_t *hash, dcop_arena *arena, dcop_error *error);
/* The first file of this role, or NULL. */
const dcop_input *dcop_find_input(const dcop_input *list, const char *role);
/* Fails unless the file still has the content that its id names. */
bool dcop_check_input(const dcop_input *input, dcop_error *error);
/* The id of a file with these bytes. */
uint64_t dcop_content_id(const void *bytes, size_t size);
