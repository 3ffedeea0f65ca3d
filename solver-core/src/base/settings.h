/* What the project's own programs need of settings beyond the public interface. */
#pragma once

#include "dcop/settings.h"

struct dcop_setting {
    char *key, *text;
    const dcop_option *option; /* the setting's row; NULL, and no numbers, until it is resolved */
    int64_t integer;
    double real;
    const dcop_option *hides; /* NULL, or the built-in row whose key a plugin has taken */
    const char *file;         /* where it was written, for messages; NULL for the command line */
    long line;
};

const dcop_setting *dcop_settings_find(const dcop_settings *settings, const char *key);

/* Adds or replaces a whole setting, with copies of its key and text. */
bool dcop_settings_put(dcop_settings *settings, dcop_setting setting, dcop_error *error);
/* Like dcop_settings_set. `file` is not copied. */
bool dcop_settings_set_at(dcop_settings *settings, const char *key, const char *value,
                          const char *file, long line, dcop_error *error);
void dcop_settings_remove(dcop_settings *settings, const char *key); /* if it is there */
/* Takes "KEY=VALUE". */
bool dcop_settings_parse(dcop_settings *settings, const char *pair, dcop_error *error);
/* Copies every setting of `from` (which may be NULL) over those in `settings`. */
bool dcop_settings_merge(dcop_settings *settings, const dcop_settings *from, dcop_error *error);

/* Fails, with the nearest known key, if a key is in none of the tables. A table may be NULL. */
bool dcop_settings_check(const dcop_settings *given, const dcop_option *const *tables, size_t count,
                         dcop_error *error);
/* Gives the member of `*target` whichever of the three values has its type. */
void dcop_field_store(dcop_field field, void *target, int64_t integer, double real,
                      const char *text);
/* Refuses a table with a row whose values its field cannot hold. */
bool dcop_options_check_fields(const dcop_option *options, dcop_error *error);
/* dcop_settings_resolve for one row. */
bool dcop_setting_resolve(const dcop_option *option, const dcop_settings *given,
                          dcop_settings *resolved, dcop_error *error);
/* Gives one of the table's keys another value, among settings that are resolved. */
bool dcop_settings_replace(dcop_settings *resolved, const dcop_option *options, const char *key,
                           const char *value, dcop_error *error);
/* Where a plugin's table has a key of a built-in one, makes that setting the plugin's alone. So a
 * key that a release adds takes nothing from a plugin that had it first. */
bool dcop_settings_hide(dcop_settings *settings, const dcop_option *plugins,
                        const dcop_option *built_in, dcop_error *error);
/* Whether a resolved setting has the value that its row gives by default. */
bool dcop_is_default(const dcop_option *option, const dcop_setting *setting);
const dcop_option *dcop_option_find(const dcop_option *options, const char *name);
