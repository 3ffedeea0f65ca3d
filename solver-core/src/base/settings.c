/* The store of settings. options.c checks them. */
#include "base/settings.h"

#include "base/vector.h"

#include <stdlib.h>
#include <string.h>

const dcop_setting *dcop_settings_find(const dcop_settings *settings, const char *key) {
    for (size_t i = 0; settings && i < settings->count; i++) {
        if (strcmp(settings->items[i].key, key) == 0) {
            return &settings->items[i];
        }
    }
    return NULL;
}

const char *dcop_settings_key(const dcop_settings *settings, size_t place) {
    return settings->items[place].key;
}

bool dcop_settings_put(dcop_settings *settings, dcop_setting setting, dcop_error *error) {
    const dcop_setting *old = dcop_settings_find(settings, setting.key);
    size_t place = old ? (size_t)(old - settings->items) : settings->count;
    setting.key = strdup(setting.key);
    setting.text = strdup(setting.text);
    if (!setting.key || !setting.text || !DCOP_RESERVE(settings, place + 1)) {
        free(setting.key);
        free(setting.text);
        return dcop_fail_memory(error);
    }
    if (old) {
        free(old->key);
        free(old->text);
    } else {
        settings->count++;
    }
    settings->items[place] = setting;
    return true;
}

bool dcop_settings_set_at(dcop_settings *settings, const char *key, const char *value,
                          const char *file, long line, dcop_error *error) {
    dcop_setting setting = {.key = (char *)key, .text = (char *)value, .file = file, .line = line};
    return dcop_settings_put(settings, setting, error);
}

bool dcop_settings_set(dcop_settings *settings, const char *key, const char *value,
                       dcop_error *error) {
    return dcop_settings_set_at(settings, key, value, NULL, 0, error);
}

void dcop_settings_remove(dcop_settings *settings, const char *key) {
    dcop_setting *found = (dcop_setting *)dcop_settings_find(settings, key);
    if (found) {
        free(found->key);
        free(found->text);
        memmove(found, found + 1,
                (size_t)(settings->items + --settings->count - found) * sizeof *found);
    }
}

bool dcop_settings_parse(dcop_settings *settings, const char *pair, dcop_error *error) {
    const char *equals = strchr(pair, '=');
    if (!equals || equals == pair) {
        return dcop_fail(error, DCOP_BAD_USAGE, "a setting is KEY=VALUE, not '%s'", pair);
    }
    char *key = strndup(pair, (size_t)(equals - pair));
    bool ok = key ? dcop_settings_set(settings, key, equals + 1, error) : dcop_fail_memory(error);
    free(key);
    return ok;
}

bool dcop_settings_merge(dcop_settings *settings, const dcop_settings *from, dcop_error *error) {
    for (size_t i = 0; from && i < from->count; i++) {
        if (!dcop_settings_put(settings, from->items[i], error)) {
            return false;
        }
    }
    return true;
}

void dcop_settings_free(dcop_settings *settings) {
    for (size_t i = 0; i < settings->count; i++) {
        free(settings->items[i].key);
        free(settings->items[i].text);
    }
    free(settings->items);
    *settings = (dcop_settings){0};
}

const char *dcop_setting_text(const dcop_settings *settings, const char *key) {
    const dcop_setting *setting = dcop_settings_find(settings, key);
    return setting ? setting->text : NULL;
}

int64_t dcop_setting_integer(const dcop_settings *settings, const char *key) {
    const dcop_setting *setting = dcop_settings_find(settings, key);
    return setting ? setting->integer : 0;
}

double dcop_setting_real(const dcop_settings *settings, const char *key) {
    const dcop_setting *setting = dcop_settings_find(settings, key);
    return setting ? setting->real : 0;
}

bool dcop_setting_on(const dcop_settings *settings, const char *key) {
    return dcop_setting_integer(settings, key) != 0;
}

bool dcop_setting_is(const dcop_settings *settings, const char *key, const char *value) {
    const char *text = dcop_setting_text(settings, key);
    return text && strcmp(text, value) == 0;
}
