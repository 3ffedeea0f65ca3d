#include "formats/misread.h"

#include "formats/reader.h"
#include "formats/yaml.h"

#include <stdlib.h>
#include <string.h>

/* Such a number was taken for a word (0x10) or for another number (010). */
static bool is_misread_number(const char *word) {
    dcop_label room;
    const char *number = dcop_yaml_number(word, &room);
    return number != word && (strpbrk(word, "xb_:") || strtod(word, NULL) != strtod(number, NULL));
}

/* This spares nearly every file the time and memory of parsing it. */
static bool may_hold_misread_number(const char *text) {
    while (*(text += strcspn(text, "0123456789"))) {
        char word[sizeof(dcop_label)] = "";
        size_t length = strspn(text, "0123456789abcdefABCDEFx_:.");
        size_t kept = length - (text[length - 1] == ':');
        memcpy(word, text, kept < sizeof word ? kept : 0);
        if (is_misread_number(word)) {
            return true;
        }
        text += length;
    }
    return false;
}

/* Only values and costs count: names and the agents' capacities may look like numbers too. */
static bool holds_misread_number(const dcop_yaml *node, bool counts) {
    if (node->kind == DCOP_YAML_SCALAR) {
        return counts && node->plain && is_misread_number(node->text);
    }
    for (size_t i = 0; i < node->count; i++) {
        const dcop_yaml *key = node->kind == DCOP_YAML_MAP ? node->keys[i] : NULL;
        bool inside = counts || (key && dcop_is_among(key->text, " values default "));
        if ((key && holds_misread_number(key, counts)) ||
            holds_misread_number(node->items[i], inside)) {
            return true;
        }
    }
    return false;
}

static bool is_misread_yaml(char *text) {
    if (!dcop_pydcop_format.recognise(text) || !may_hold_misread_number(text)) {
        return false;
    }
    dcop_arena arena = {0};
    const dcop_yaml *root = dcop_yaml_parse("", text, &arena, &(dcop_error){0});
    const dcop_yaml *domains = dcop_yaml_get(root, "domains"),
                    *constraints = dcop_yaml_get(root, "constraints");
    bool misread = (domains && holds_misread_number(domains, false)) ||
                   (constraints && holds_misread_number(constraints, false));
    dcop_arena_free(&arena);
    return misread;
}

bool dcop_was_misread(const char *path) {
    dcop_text text;
    if (!dcop_text_read(path, &text, &(dcop_error){0})) {
        return false;
    }
    bool misread = is_misread_yaml(text.data);
    free(text.data);
    return misread;
}
