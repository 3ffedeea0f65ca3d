#include "campaign/describe.h"

#include "base/units.h"
#include "formats/text.h"
#include "sheets/sheet.h"

#include <ctype.h>
#include <inttypes.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>

dcop_id dcop_id_of(uint64_t hash) {
    dcop_id id;
    snprintf(id.text, sizeof id.text, "%016" PRIx64, hash);
    return id;
}

static const char *or_empty(const char *text) {
    return text ? text : "";
}

const char *dcop_join_texts(dcop_arena *arena, const char *first, const char *between,
                            const char *second) {
    return or_empty(dcop_arena_format(arena, "%s%s%s", first, *first ? between : "", second));
}

static const char safe[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,/:";

/* Tables print a control character as a space, and the database holds only UTF-8. */
static bool can_be_printed(const char *text) {
    const char *c = text;
    while (*c && !iscntrl((unsigned char)*c)) {
        c++;
    }
    return !*c && dcop_is_utf8(text);
}

/* A word that the shell works out with printf, so that the command itself stays printable. */
static const char *octal_word(dcop_arena *arena, const char *text) {
    char *format = DCOP_NEW(arena, char, 4 * strlen(text) + 1);
    char *end = format;
    for (const unsigned char *c = (const unsigned char *)text; format && *c; c++) {
        end += snprintf(end, 5, strchr(safe, *c) ? "%c" : "\\%03o", *c);
    }
    return format ? or_empty(dcop_arena_format(arena, "\"$(printf -- '%s')\"", format)) : "";
}

const char *dcop_shell_word(dcop_arena *arena, const char *text) {
    if (*text && !text[strspn(text, safe)]) {
        return text;
    }
    if (!can_be_printed(text)) {
        return octal_word(arena, text);
    }
    char *word = DCOP_NEW(arena, char, 4 * strlen(text) + 3);
    if (!word) {
        return "";
    }
    char *end = stpcpy(word, "'");
    for (const char *c = text; *c; c++) {
        end = stpcpy(end, *c == '\'' ? "'\\''" : (char[]){*c, '\0'});
    }
    stpcpy(end, "'");
    return word;
}

const dcop_setting *dcop_density_in_use(const dcop_settings *resolved) {
    return dcop_settings_find(resolved, "degree") ? NULL : dcop_settings_find(resolved, "density");
}

typedef enum { CHANGES, SIZES, ONLY_SWEPT, FLAGS } manner;

static const char *describe(dcop_arena *arena, const char *text, const dcop_option *options,
                            const dcop_settings *resolved, manner how, const char *swept) {
    bool as_flags = how == FLAGS;
    for (const dcop_option *option = options; option && option->name; option++) {
        const dcop_setting *setting = dcop_settings_find(resolved, option->name);
        bool is_size =
            strcmp(option->name, "agents") == 0 || setting == dcop_density_in_use(resolved);
        bool is_changed = setting && how != ONLY_SWEPT && !dcop_is_default(option, setting);
        if (setting &&
            (is_changed || (how == SIZES && is_size) || dcop_is_among(option->name, swept))) {
            const char *pair = dcop_join_texts(arena, option->name, "=", setting->text);
            text = dcop_join_texts(arena, text, as_flags ? " --set " : " ",
                                   as_flags ? dcop_shell_word(arena, pair) : pair);
        }
    }
    return text;
}

dcop_labels dcop_with_changes(dcop_arena *arena, dcop_labels start, const dcop_option *options,
                              const dcop_settings *resolved, dcop_varied_keys varied) {
    const char *keys =
        start.given ? dcop_join_texts(arena, varied.swept, " ", varied.overridden) : NULL;
    return (dcop_labels){describe(arena, start.plain, options, resolved, CHANGES, ""),
                         describe(arena, start.shown, options, resolved, CHANGES, varied.swept),
                         keys ? describe(arena, start.given, options, resolved, ONLY_SWEPT, keys)
                              : NULL};
}

dcop_labels dcop_instance_labels(dcop_arena *arena, const char *name, const char *pool,
                                 const dcop_option *options, const dcop_settings *resolved,
                                 const char *swept) {
    return (dcop_labels){
        describe(arena, name, options, resolved, SIZES, ""),
        describe(arena, pool ? pool : name, options, resolved, pool ? ONLY_SWEPT : SIZES, swept),
        NULL};
}

const char *dcop_with_flags(dcop_arena *arena, const char *start, const dcop_option *options,
                            const dcop_settings *resolved) {
    return describe(arena, start, options, resolved, FLAGS, "");
}

const char *dcop_settings_json(dcop_arena *arena, const dcop_settings *resolved) {
    char *buffer = NULL;
    size_t size;
    FILE *out = open_memstream(&buffer, &size);
    for (size_t i = 0; out && i < resolved->count; i++) {
        const dcop_setting *setting = &resolved->items[i];
        fprintf(out, "%s\"%s\":", i ? "," : "", setting->key);
        if (strcmp(setting->text, dcop_real_label(setting->real).text) == 0) {
            fputs(setting->text, out);
        } else {
            dcop_write_text(out, setting->text, DCOP_AS_JSON);
        }
    }
    bool ok = out && fclose(out) == 0;
    const char *json = ok ? dcop_arena_format(arena, "{%s}", buffer) : NULL;
    arena->failed |= !ok;
    free(buffer);
    return or_empty(json);
}

bool dcop_settings_from_json(const char *json, dcop_settings *settings, dcop_error *error) {
    json_t *object = json_loads(json, JSON_DECODE_INT_AS_REAL, NULL);
    bool ok = json_is_object(object) ||
              dcop_fail(error, DCOP_BAD_INPUT, "the stored settings are damaged");
    const char *key;
    json_t *value;
    json_object_foreach(object, key, value) {
        dcop_label number = dcop_real_label(json_real_value(value));
        ok = ok && dcop_settings_set(settings, key,
                                     json_is_string(value) ? json_string_value(value) : number.text,
                                     error);
    }
    json_decref(object);
    return ok;
}
