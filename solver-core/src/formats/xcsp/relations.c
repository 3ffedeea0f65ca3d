/* XCSP's relations. They list values, so they make one table for each list of domains. */
#include "formats/xcsp/xcsp.h"

#include <inttypes.h>
#include <string.h>

static bool read_cost(dcop_xcsp *in, const char *word, dcop_decimal *cost) {
    if (!dcop_read_cost(in->reader, word, cost)) {
        return false;
    }
    /* Forbidding it at once keeps a huge ceiling out of the sum that must fit. */
    if (dcop_decimal_compare(*cost, in->ceiling) >= 0) {
        *cost = DCOP_DECIMAL_FORBIDDEN;
    }
    return true;
}

/* In an asymmetric problem, a tuple has one cost for each of its variables. */
static bool read_price(dcop_xcsp *in, const dcop_xcsp_definition *relation, char *text,
                       dcop_decimal *price) {
    if (relation->arity == 1 || dcop_count_words(text) != relation->arity) {
        return read_cost(in, dcop_trim(text), price);
    }
    *price = (dcop_decimal){0};
    for (const char *word; (word = dcop_cut_word(&text));) {
        dcop_decimal cost;
        if (!read_cost(in, word, &cost) || !dcop_decimal_add(*price, cost, price)) {
            return dcop_read_fail(in->reader, "the costs of a tuple overflow 64 bits");
        }
    }
    return dcop_read_note_once(in->reader, "the problem is asymmetric: the costs of all sides of a "
                                           "tuple are summed, so no agent's costs are private");
}

static bool read_semantics(dcop_xcsp *in, dcop_xcsp_definition *relation, bool *soft,
                           dcop_decimal *listed) {
    const char *semantics = dcop_xcsp_need(in, relation->element, "semantics");
    if (!semantics) {
        return false;
    }
    *soft = strcmp(semantics, "soft") == 0;
    if (*soft) {
        const char *unlisted = dcop_xml_attribute(relation->element, "defaultCost");
        relation->complete = !unlisted;
        return !unlisted || read_cost(in, unlisted, &relation->unlisted);
    }
    bool supports = strcmp(semantics, "supports") == 0;
    *(supports ? &relation->unlisted : listed) = DCOP_DECIMAL_FORBIDDEN;
    return supports || strcmp(semantics, "conflicts") == 0 ||
           dcop_read_fail(in->reader, "semantics must be soft, supports or conflicts, not '%s'",
                          semantics);
}

static bool read_values(dcop_reader *reader, dcop_xcsp_definition *relation, char *text) {
    int64_t *values = relation->values + relation->count * relation->arity;
    int count = 0;
    for (const char *word; (word = dcop_cut_word(&text)); count++) {
        if (count < relation->arity &&
            !dcop_read_integer(reader, word, "a value", INT64_MIN, INT64_MAX, &values[count])) {
            return false;
        }
    }
    return count == relation->arity ||
           dcop_read_fail(reader, "a tuple of '%s' has %d values, but is used on %d variables",
                          relation->name, count, relation->arity);
}

static bool make_room(dcop_reader *reader, dcop_xcsp_definition *relation) {
    size_t tuples = 1, length = 0;
    for (const char *c = relation->element->text; *c; c++, length++) {
        tuples += *c == '|';
    }
    tuples = DCOP_MIN(tuples, length / (2 * (size_t)relation->arity - 1) + 1);
    relation->values = DCOP_NEW(&reader->scratch, int64_t, tuples * relation->arity);
    relation->costs = DCOP_NEW(&reader->scratch, dcop_decimal, tuples);
    return !reader->scratch.failed || dcop_read_fail_memory(reader);
}

static bool parse(dcop_xcsp *in, dcop_xcsp_definition *relation) {
    dcop_reader *reader = in->reader;
    bool soft, priced = false;
    dcop_decimal cost = {0};
    if (relation->element->child) {
        return dcop_read_fail(reader, "'%s' holds <%s>; tuples are read only as text, split by |",
                              relation->name, relation->element->child->name);
    }
    if (!read_semantics(in, relation, &soft, &cost) || !make_room(reader, relation)) {
        return false;
    }
    long line = relation->element->text_line;
    for (char *rest = relation->element->text, *part; (part = dcop_cut_at(&rest, '|'));) {
        char *tuple = dcop_skip_space(part), *colon = strchr(tuple, ':');
        reader->builder.line = line + dcop_count_lines(part, tuple);
        line += dcop_count_lines(part, rest);
        if (!*tuple) {
            continue;
        }
        if (colon && soft) {
            *colon = '\0';
            priced = read_price(in, relation, tuple, &cost);
            tuple = colon + 1;
        }
        if (soft && !priced) {
            return dcop_read_fail(reader, "the first tuple of '%s' has no cost", relation->name);
        }
        if (reader->builder.failed || !read_values(reader, relation, tuple)) {
            return false;
        }
        relation->costs[relation->count++] = cost;
    }
    return true;
}

/* Tuples that this scope cannot take are left out, as FRODO leaves them out. */
static const dcop_table *tabulate(dcop_reader *reader, dcop_xcsp_definition *relation) {
    int arity = relation->arity;
    for (size_t i = 0; i < relation->count; i++) {
        size_t start = reader->tuples.count;
        bool fits = true;
        for (int axis = 0; fits && axis < arity; axis++) {
            const dcop_variable *variable = dcop_rows_axis(reader, axis);
            int64_t number = relation->values[i * arity + axis];
            int value = dcop_domain_find_number(variable->domain, number);
            if (value < 0) {
                dcop_read_note_once(reader,
                                    "tuples outside the domains are left out, such as tuple %zu of "
                                    "'%s' (line %ld), since '%s' has no value %" PRId64,
                                    i + 1, relation->name, relation->element->line, variable->name,
                                    number);
            }
            fits = value >= 0 && dcop_rows_value(reader, value);
        }
        if (!fits || !dcop_rows_cost(reader, relation->costs[i])) {
            reader->tuples.count = start;
        }
    }
    return dcop_rows_sparse(reader, relation->complete ? NULL : &relation->unlisted);
}

bool dcop_xcsp_relation(dcop_xcsp *in, const char *name, dcop_xcsp_definition *relation) {
    dcop_reader *reader = in->reader;
    const char *key = dcop_rows_key(reader, relation->name);
    const dcop_table *table = dcop_rows_recall(reader, key);
    if (table) {
        return dcop_rows_constrain(reader, name, table);
    }
    if (relation->arity > 0 && relation->count > 0 && relation->arity != reader->arity) {
        return dcop_read_fail(reader,
                              "'%s' has %d variables, but the tuples of '%s' have %d values", name,
                              reader->arity, relation->name, relation->arity);
    }
    long line = reader->builder.line;
    bool parsed = relation->arity > 0;
    relation->arity = reader->arity;
    reader->builder.line = relation->element->line;
    if (!(parsed ? dcop_read_spend(reader, relation->count * relation->arity, 0)
                 : parse(in, relation))) {
        return false;
    }
    reader->builder.line = relation->element->line;
    table = dcop_rows_remember(reader, key, tabulate(reader, relation));
    reader->builder.line = line;
    return dcop_rows_constrain(reader, name, table);
}
