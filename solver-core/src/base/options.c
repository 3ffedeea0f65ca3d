/* Checks settings against option tables. */
#include "base/nearest.h"
#include "base/settings.h"
#include "base/units.h"
#include "base/vector.h"

#include <assert.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* Adds to the error where the setting was written, and is false. A fault in a file counts as bad
 * input, and one on the command line stays bad usage. */
static bool blame(const dcop_setting *setting, dcop_error *error) {
    if (setting->file) {
        dcop_error_prefix(error, "%s:%ld", setting->file, setting->line);
        error->fault = DCOP_BAD_INPUT;
    }
    return false;
}

/* The place of `text` among the choices, or -1. Leaves the choice's own spelling in `label`. */
static int find_choice(const char *choices, const char *text, dcop_label *label) {
    for (int place = 0;; place++) {
        size_t length = strcspn(choices, "|");
        if (length == strlen(text) && strncasecmp(choices, text, length) == 0) {
            snprintf(label->text, sizeof label->text, "%.*s", (int)length, choices);
            return place;
        }
        if (choices[length] == '\0') {
            return -1;
        }
        choices += length + 1;
    }
}

static bool read_number(const dcop_option *option, dcop_setting *setting, dcop_label *label,
                        dcop_error *error) {
    bool whole = option->type == DCOP_INTEGER;
    if (!dcop_parse_real(setting->text, &setting->real) || setting->real < option->least ||
        setting->real > option->most || (whole && setting->real != floor(setting->real))) {
        return dcop_fail(error, DCOP_BAD_USAGE, "%s must be %s from %s to %s, not '%s'",
                         option->name, whole ? "a whole number" : "a number",
                         dcop_real_label(option->least).text, dcop_real_label(option->most).text,
                         setting->text);
    }

    /* A text such as 1e6 parses only as a real, so its integer comes from that. */
    if (!dcop_parse_integer(setting->text, &setting->integer)) {
        setting->integer = (int64_t)fmax(-0x1p62, fmin(setting->real, 0x1p62));
    }
    if (whole) {
        snprintf(label->text, sizeof label->text, "%" PRId64, setting->integer);
    } else {
        *label = dcop_real_label(setting->real);
    }
    return true;
}

/* Fills the setting's numbers, and `label` with its canonical text. */
static bool read_value(const dcop_option *option, dcop_setting *setting, dcop_label *label,
                       dcop_error *error) {
    if (option->type == DCOP_INTEGER || option->type == DCOP_REAL) {
        return read_number(option, setting, label, error);
    }

    /* A switch is a choice in which every second word means "on". */
    bool is_switch = option->type == DCOP_SWITCH;
    const char *choices = is_switch ? "off|on|false|true|no|yes|0|1" : option->choices;
    setting->integer = find_choice(choices, setting->text, label);
    if (setting->integer < 0) {
        return dcop_fail(error, DCOP_BAD_USAGE, "%s must be one of %s, not '%s'", option->name,
                         is_switch ? "on|off" : choices, setting->text);
    }
    if (is_switch) {
        setting->integer %= 2;
        *label = setting->integer ? (dcop_label){"on"} : (dcop_label){"off"};
    }
    return true;
}

bool dcop_setting_resolve(const dcop_option *option, const dcop_settings *given,
                          dcop_settings *resolved, dcop_error *error) {
    const dcop_setting *found = dcop_settings_find(given, option->name);
    dcop_setting setting =
        found ? *found
              : (dcop_setting){.key = (char *)option->name, .text = (char *)option->fallback};
    dcop_label canonical;
    if (!setting.text) {
        return true;
    }
    if (setting.hides != option) {
        setting.option = option;
        if (option->type != DCOP_TEXT && !read_value(option, &setting, &canonical, error)) {
            return blame(&setting, error);
        }
        setting.text = option->type == DCOP_TEXT ? setting.text : canonical.text;
    }
    return dcop_settings_put(resolved, setting, error);
}

bool dcop_settings_resolve(const dcop_option *options, const dcop_settings *given,
                           dcop_settings *resolved, dcop_error *error) {
    bool ok = true;
    for (const dcop_option *option = options; ok && option && option->name; option++) {
        ok = dcop_setting_resolve(option, given, resolved, error);
    }
    return ok;
}

bool dcop_settings_replace(dcop_settings *resolved, const dcop_option *options, const char *key,
                           const char *value, dcop_error *error) {
    return dcop_settings_set(resolved, key, value, error) &&
           dcop_setting_resolve(dcop_option_find(options, key), resolved, resolved, error);
}

bool dcop_settings_hide(dcop_settings *settings, const dcop_option *plugins,
                        const dcop_option *built_in, dcop_error *error) {
    for (const dcop_option *own = plugins; own && own->name; own++) {
        const dcop_option *hidden = dcop_option_find(built_in, own->name);
        if (hidden && !dcop_setting_resolve(own, settings, settings, error)) {
            return false;
        }
        dcop_setting *setting = (dcop_setting *)dcop_settings_find(settings, own->name);
        if (hidden && setting) {
            setting->hides = hidden;
        }
    }
    return true;
}

static bool fits_field(const dcop_option *row) {
    bool is_number = row->type == DCOP_INTEGER || row->type == DCOP_REAL;
    bool is_listed = row->type == DCOP_SWITCH || row->type == DCOP_CHOICE;
    switch (row->field.type) {
    case DCOP_BOOL_FIELD:
        return row->type == DCOP_SWITCH ||
               (is_listed && strchr(row->choices, '|') == strrchr(row->choices, '|'));
    case DCOP_INT_FIELD:
        return is_listed ||
               (row->type == DCOP_INTEGER && row->least >= INT_MIN && row->most <= INT_MAX);
    case DCOP_INT64_FIELD:
        return is_listed || row->type == DCOP_INTEGER;
    case DCOP_DOUBLE_FIELD:
        return is_number;
    default:
        return true;
    }
}

bool dcop_options_check_fields(const dcop_option *options, dcop_error *error) {
    for (const dcop_option *row = options; row && row->name; row++) {
        if (!fits_field(row)) {
            return dcop_fail(error, DCOP_BAD_INPUT,
                             "the setting '%s' has values that its DCOP_FIELD cannot hold",
                             row->name);
        }
    }
    return true;
}

void dcop_field_store(dcop_field field, void *target, int64_t integer, double real,
                      const char *text) {
    void *member = (char *)target + field.offset;
    switch (field.type) {
    case DCOP_NO_FIELD:
        break;
    case DCOP_BOOL_FIELD:
        *(bool *)member = integer != 0;
        break;
    case DCOP_INT_FIELD:
        *(int *)member = (int)integer;
        break;
    case DCOP_INT64_FIELD:
        *(int64_t *)member = integer;
        break;
    case DCOP_DOUBLE_FIELD:
        *(double *)member = real;
        break;
    case DCOP_TEXT_FIELD:
        *(const char **)member = text;
        break;
    }
}

static void fill_field(const dcop_setting *setting, const char *owner, void *target) {
    assert(setting->option && "only resolved settings can be read");
    dcop_field field = setting->option->field;
    if (field.owner && strcmp(field.owner, owner) == 0) {
        dcop_field_store(field, target, setting->integer, setting->real, setting->text);
    }
}

void dcop_settings_read(const dcop_settings *resolved, const char *owner, void *target) {
    for (size_t i = 0; resolved && i < resolved->count; i++) {
        const dcop_option *hidden = resolved->items[i].hides;
        fill_field(&resolved->items[i], owner, target);
        if (hidden && hidden->fallback) {
            dcop_setting usual = {.text = (char *)hidden->fallback, .option = hidden};
            if (hidden->type == DCOP_TEXT ||
                read_value(hidden, &usual, &(dcop_label){""}, &(dcop_error){0})) {
                fill_field(&usual, owner, target);
            }
        }
    }
}

bool dcop_is_default(const dcop_option *option, const dcop_setting *setting) {
    double fallback;
    bool numeric = option->type == DCOP_INTEGER || option->type == DCOP_REAL;
    return option->fallback &&
           (numeric ? dcop_parse_real(option->fallback, &fallback) && fallback == setting->real
                    : strcmp(option->fallback, setting->text) == 0);
}

const dcop_option *dcop_option_find(const dcop_option *options, const char *name) {
    for (const dcop_option *option = options; option && option->name; option++) {
        if (strcmp(option->name, name) == 0) {
            return option;
        }
    }
    return NULL;
}

static bool check_key(const dcop_setting *setting, const dcop_option *const *tables, size_t count,
                      dcop_error *error) {
    for (size_t t = 0; t < count; t++) {
        if (dcop_option_find(tables[t], setting->key)) {
            return true;
        }
    }

    dcop_nearest nearest = {.typed = setting->key};
    for (size_t t = 0; t < count; t++) {
        for (const dcop_option *option = tables[t]; option && option->name; option++) {
            dcop_nearest_offer(&nearest, option->name);
        }
    }
    dcop_error_set(error, DCOP_BAD_USAGE, "'%s' is not a setting here%s", setting->key,
                   dcop_nearest_hint(&nearest, "key").text);
    return blame(setting, error);
}

bool dcop_settings_check(const dcop_settings *given, const dcop_option *const *tables, size_t count,
                         dcop_error *error) {
    for (size_t i = 0; given && i < given->count; i++) {
        if (!check_key(&given->items[i], tables, count, error)) {
            return false;
        }
    }
    return true;
}
