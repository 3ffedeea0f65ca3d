/* Settings: KEY=VALUE pairs, checked against tables of options. */
#ifndef DCOP_SETTINGS_H
#define DCOP_SETTINGS_H

#include "dcop/error.h"

#include <stddef.h>
#include <stdint.h>

#pragma GCC visibility push(default)

typedef enum { DCOP_INTEGER, DCOP_REAL, DCOP_SWITCH, DCOP_CHOICE, DCOP_TEXT } dcop_option_type;

typedef enum {
    DCOP_NO_FIELD,
    DCOP_BOOL_FIELD,
    DCOP_INT_FIELD,
    DCOP_INT64_FIELD,
    DCOP_DOUBLE_FIELD,
    DCOP_TEXT_FIELD
} dcop_field_type;

/* The member of a struct that a setting is read into. */
typedef struct {
    const char *owner; /* the name of that struct's type, or NULL for no member */
    size_t offset;
    dcop_field_type type;
} dcop_field;

/* The last cell of an option's row. A choice gives its place in the list from 0, so its member is
 * an enum, or a bool for the second of two. Any setting gives its text to a `const char *`. */
// clang-format off
#define DCOP_FIELD(type, member) .field = DCOP_FIELD_OF(type, member)
#define DCOP_FIELD_OF(type, member)                                                                \
    {#type, offsetof(type, member), _Generic(((type *)0)->member,                                  \
        bool: DCOP_BOOL_FIELD, int: DCOP_INT_FIELD, unsigned: DCOP_INT_FIELD,                      \
        int64_t: DCOP_INT64_FIELD, double: DCOP_DOUBLE_FIELD, const char *: DCOP_TEXT_FIELD)}
// clang-format on

/* One row of an option table. A row with no name ends the table. */
typedef struct {
    const char *name;
    dcop_option_type type;
    const char *fallback; /* the default; NULL leaves the setting absent */
    double least, most;   /* for DCOP_INTEGER and DCOP_REAL */
    const char *choices;  /* for DCOP_CHOICE: "first|second|third" */
    const char *help;
    dcop_field field;  /* optional: DCOP_FIELD(...) */
    const void *extra; /* optional: whatever else the table's owner keeps for the row */
} dcop_option;

typedef struct dcop_setting dcop_setting;

/* Start from {0}, and end with dcop_settings_free. */
typedef struct {
    dcop_setting *items;
    size_t count, capacity;
} dcop_settings;

/* Adds a setting, or replaces the one with that key. Both texts are copied. */
bool dcop_settings_set(dcop_settings *settings, const char *key, const char *value,
                       dcop_error *error);
void dcop_settings_free(dcop_settings *settings);

/* The key at a place below `count`. */
const char *dcop_settings_key(const dcop_settings *settings, size_t place);

/* Adds each of `options` to `resolved`: checked and in canonical form if `given` (which may be
 * NULL) has it, else at its default. Keys of `given` that are not in the table are ignored. */
bool dcop_settings_resolve(const dcop_option *options, const dcop_settings *given,
                           dcop_settings *resolved, dcop_error *error);

/* Fills those members of `*target` that the rows of resolved settings name with DCOP_FIELD(type,
 * ...). `type` must be spelt as it is there, and not by another typedef. The member of an absent
 * setting stays as it is. A text lasts as long as the settings. */
#define DCOP_READ_SETTINGS(resolved, type, target)                                                 \
    dcop_settings_read(resolved, #type, 1 ? (target) : (type *)0)
void dcop_settings_read(const dcop_settings *resolved, const char *owner, void *target);

/* These read resolved settings by their keys, in time linear in their number. An absent key gives
 * NULL, 0 or false. The integer of a choice is its place in the list, from 0. */
const char *dcop_setting_text(const dcop_settings *settings, const char *key);
int64_t dcop_setting_integer(const dcop_settings *settings, const char *key);
double dcop_setting_real(const dcop_settings *settings, const char *key);
bool dcop_setting_on(const dcop_settings *settings, const char *key);
bool dcop_setting_is(const dcop_settings *settings, const char *key, const char *value);

#pragma GCC visibility pop

#endif
