/* The values in a pyDcop file, as its YAML library reads them. */
#include "formats/pydcop/pydcop.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

const dcop_yaml *dcop_pydcop_need(dcop_pydcop *in, const dcop_yaml *map, const char *owner,
                                  const char *key, dcop_yaml_kind kind) {
    static const char *const kinds[] = {"a single value", "a list", "a mapping"};
    const dcop_yaml *node = dcop_yaml_get(map, key);
    in->reader->builder.line = node ? node->line : map->line;
    if (!node || node->kind != kind || dcop_yaml_is_null(node)) {
        dcop_build_error(&in->reader->builder, "'%s' needs '%s', as %s", owner, key, kinds[kind]);
        return NULL;
    }
    return node;
}

/* What PyYAML makes of a scalar with no quotes. */
static dcop_value plain_value(const char *text) {
    static const char *const truths[] = {"false", "true", "no", "yes", "off", "on"};
    dcop_label room;
    const char *number = dcop_yaml_number(text, &room);
    dcop_value value = DCOP_WHOLE(0);
    if (dcop_parse_integer(number, &value.whole)) {
        return value;
    }
    if (strchr(number, '.') && dcop_parse_real(number, &value.real)) {
        return DCOP_FRACTION(value.real);
    }
    if (strcasecmp(text + (*text == '-' || *text == '+'), ".inf") == 0) {
        return DCOP_FRACTION(*text == '-' ? -INFINITY : INFINITY);
    }
    for (size_t i = 0; i < DCOP_COUNT(truths); i++) {
        if (strcasecmp(text, truths[i]) == 0) {
            return DCOP_WHOLE((int64_t)i % 2);
        }
    }
    return (dcop_value){.kind = VALUE_TEXT, .text = text};
}

int dcop_pydcop_value(dcop_pydcop *in, const dcop_pydcop_name *name, const char *text) {
    const dcop_pydcop_domain *domain = &name->domain;
    dcop_label room;
    int place =
        dcop_domain_find(domain->domain, domain->values ? text : dcop_yaml_number(text, &room));
    if (place >= 0) {
        return place;
    }
    /* It may be another spelling, such as True for true or 0.50 for 0.5. */
    dcop_value wanted = plain_value(text);
    if (domain->values && dcop_value_is_number(wanted) &&
        dcop_read_spend(in->reader, 0, domain->domain->size)) {
        for (int i = 0; i < domain->domain->size; i++) {
            if (dcop_value_is_number(domain->values[i]) &&
                dcop_value_real(domain->values[i]) == dcop_value_real(wanted)) {
                return i;
            }
        }
    }
    dcop_build_error(&in->reader->builder, "the value '%.60s' is outside the domain of '%s'", text,
                     name->name);
    return -1;
}

const char *dcop_pydcop_number(dcop_reader *reader, const dcop_yaml *scalar, dcop_label *room) {
    const char *text = scalar->text, *number = scalar->plain ? dcop_yaml_number(text, room) : text;
    const char *digits = text + (*text == '-' || *text == '+');
    bool octal =
        digits[0] == '0' && dcop_is_digit(digits[1]) && strtod(text, NULL) != strtod(number, NULL);
    if (number != text && (octal || strchr(text, ':'))) {
        dcop_read_note_once(reader,
                            "%s on line %ld is the number %s, as pyDcop's YAML reads it; quotes "
                            "would make it a word",
                            text, scalar->line, number);
    }
    return number;
}

dcop_pydcop_domain dcop_pydcop_values(dcop_reader *reader, const dcop_yaml *list) {
    dcop_value *values = DCOP_NEW(&reader->scratch, dcop_value, list->count);
    int64_t *numbers = DCOP_NEW(&reader->scratch, int64_t, list->count);
    const char **words = DCOP_NEW(&reader->scratch, const char *, list->count);
    bool whole = true, ok = !reader->scratch.failed || dcop_read_fail_memory(reader);
    for (size_t i = 0; ok && i < list->count; i++) {
        const dcop_yaml *item = list->items[i];
        ok = item->text || dcop_read_fail(reader, "a domain's values must be numbers or words");
        if (ok) {
            words[i] = item->text;
            values[i] = item->plain ? plain_value(item->text)
                                    : (dcop_value){.kind = VALUE_TEXT, .text = item->text};
            dcop_label room;
            whole &= dcop_parse_integer(dcop_pydcop_number(reader, item, &room), &numbers[i]) &&
                     item->plain;
        }
    }
    dcop_domain domain = {(int)list->count, whole ? numbers : NULL, whole ? NULL : words};
    return (dcop_pydcop_domain){ok ? dcop_build_domain(&reader->builder, domain) : NULL,
                                whole ? NULL : values};
}
