/* YAML as a tree with line numbers. It is safe on any input: nesting and the growth through
 * aliases are limited, and a repeated key, a second document or a foreign tag is an error.
 * Merge keys (<<) are applied. */
#pragma once

#include "base/arena.h"
#include "base/units.h"

#include <string.h>

typedef enum { DCOP_YAML_SCALAR, DCOP_YAML_LIST, DCOP_YAML_MAP } dcop_yaml_kind;

typedef struct dcop_yaml {
    dcop_yaml_kind kind;
    bool plain; /* a scalar with no quotes, which may therefore be a number or null */
    long line;
    const char *text; /* of a scalar; NULL otherwise */
    size_t count;
    const struct dcop_yaml *const *items; /* of a list, or the values of a map */
    const struct dcop_yaml *const *keys;  /* of a map; each is a scalar */
} dcop_yaml;

/* The tree lives in `arena`. An empty document is a null scalar. */
const dcop_yaml *dcop_yaml_parse(const char *path, const char *text, dcop_arena *arena,
                                 dcop_error *error);

/* NULL if `map` is NULL, is no map, or lacks the key. Linear in the map. */
const dcop_yaml *dcop_yaml_get(const dcop_yaml *map, const char *key);

/* YAML 1.1 spells numbers in more ways than C: 1_000, 0x10, 0b11, 010 (octal) and 1:30 (base 60).
 * Gives such a number in plain decimal, and any other text as it is. */
const char *dcop_yaml_number(const char *text, dcop_label *room);

/* True for NULL, an empty value, ~ and null. */
static inline bool dcop_yaml_is_null(const dcop_yaml *node) {
    return !node || (node->plain && (!*node->text || strcmp(node->text, "~") == 0 ||
                                     strcmp(node->text, "null") == 0));
}
