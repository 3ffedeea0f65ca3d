/* XCSP3's <extension>: the tuples that are allowed, or those that are not. */
#include "formats/xcsp3/xcsp3.h"

#include "base/units.h"
#include "model/tuples.h"

#include <stdio.h>
#include <string.h>

enum { ANY_VALUE = -2 };

/* Adds every tuple that a pattern with * stands for. */
static bool add_matches(dcop_reader *reader, const int *pattern, dcop_decimal cost) {
    int counts[DCOP_MOST_ARITY], at[DCOP_MOST_ARITY], arity = reader->arity;
    double matches = 1;
    for (int axis = 0; axis < arity; axis++) {
        counts[axis] = pattern[axis] == ANY_VALUE ? reader->sizes[axis] : 1;
        at[axis] = 0;
        matches *= counts[axis];
    }
    if (!dcop_read_foresee(reader, matches * arity, 0)) {
        return false;
    }
    bool ok;
    do {
        ok = dcop_read_spend(reader, (size_t)arity, 0) && dcop_rows_cost(reader, cost);
        for (int axis = 0; ok && axis < arity; axis++) {
            ok = dcop_rows_value(reader, pattern[axis] == ANY_VALUE ? at[axis] : pattern[axis]);
        }
    } while (ok && dcop_tuple_next(arity, counts, at));
    return ok;
}

/* A template's table serves many domains, so a value outside this one is no fault. */
static bool read_tuple(dcop_reader *reader, char *text, dcop_decimal cost) {
    int pattern[DCOP_MOST_ARITY];
    bool fits = true;
    for (int axis = 0; axis < reader->arity; axis++) {
        char *word = dcop_cut_at(&text, ',');
        if (!word || (*text && axis == reader->arity - 1)) {
            return dcop_read_fail(reader, "each tuple of this table needs %d values",
                                  reader->arity);
        }
        word = dcop_trim(word);
        const dcop_domain *domain = dcop_rows_axis(reader, axis)->domain;
        bool any = strcmp(word, "*") == 0;
        if (!any && !domain->words && !dcop_parse_integer(word, &(int64_t){0})) {
            return dcop_read_fail(reader, "a tuple holds whole numbers and *, not '%.60s'", word);
        }
        pattern[axis] = any ? ANY_VALUE : dcop_domain_find(domain, word);
        fits &= pattern[axis] != -1;
    }
    return !fits || add_matches(reader, pattern, cost);
}

static bool read_tuples(dcop_reader *reader, char *text, dcop_decimal cost) {
    bool ok = true;
    while (ok && *(text = dcop_skip_space(text))) {
        if (*text++ != '(' || !strchr(text, ')')) {
            return dcop_read_fail(reader, "tuples are written as (0,1)(2,0)");
        }
        ok = read_tuple(reader, dcop_cut_at(&text, ')'), cost);
    }
    return ok;
}

/* On one variable, a table is bare values and ranges. */
static bool read_values(dcop_reader *reader, char *text, dcop_decimal cost) {
    const dcop_domain *domain = dcop_rows_axis(reader, 0)->domain;
    if (domain->words || !*dcop_skip_space(text)) {
        for (char *word; (word = dcop_cut_word(&text));) {
            read_tuple(reader, word, cost);
        }
        return !reader->builder.failed;
    }
    const dcop_domain *listed = dcop_read_ranges(reader, text);
    for (int i = 0; listed && i < listed->size; i++) {
        int value = dcop_domain_find_number(domain, dcop_domain_number(listed, i));
        if (value >= 0 && !add_matches(reader, &value, cost)) {
            return false;
        }
    }
    return listed;
}

static const dcop_table *read_table(dcop_reader *reader, const dcop_xml *tuples) {
    bool supports = strcmp(tuples->name, "supports") == 0;
    dcop_decimal listed = supports ? (dcop_decimal){0} : DCOP_DECIMAL_FORBIDDEN;
    dcop_decimal unlisted = supports ? DCOP_DECIMAL_FORBIDDEN : (dcop_decimal){0};
    char *text = dcop_arena_text(&reader->scratch, tuples->text);
    bool ok =
        (text || dcop_read_fail_memory(reader)) && dcop_read_spend(reader, strlen(text) / 8, 0) &&
        (reader->arity == 1 && *text != '(' ? read_values : read_tuples)(reader, text, listed);
    return ok ? dcop_rows_sparse(reader, &unlisted) : NULL;
}

bool dcop_xcsp3_table(dcop_xcsp3 *in, const dcop_xml *element) {
    dcop_reader *reader = in->reader;
    const dcop_xml *tuples = dcop_xml_child(element, "supports");
    tuples = tuples ? tuples : dcop_xml_child(element, "conflicts");
    dcop_xcsp3_list scope = dcop_xcsp3_part(in, element, "list");
    if (!tuples || scope.count == 0) {
        return dcop_read_fail(reader, "<extension> needs a <list>, and <supports> or <conflicts>");
    }
    dcop_rows_start(reader);
    for (size_t i = 0; i < scope.count; i++) {
        if (!dcop_rows_named(reader, scope.items[i])) {
            return false;
        }
    }
    char source[32];
    snprintf(source, sizeof source, "\ntable %p", (const void *)tuples);
    const char *key = dcop_rows_key(reader, source);
    const dcop_table *table = dcop_rows_recall(reader, key);
    return dcop_rows_constrain(
        reader, NULL, table ? table : dcop_rows_remember(reader, key, read_table(reader, tuples)));
}
