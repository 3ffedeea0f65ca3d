#include "formats/toulbar2/toulbar2.h"

#include <stdlib.h>
#include <string.h>

dcop_decimal dcop_toulbar2_capped(const dcop_toulbar2 *in, dcop_decimal cost) {
    return dcop_decimal_compare(cost, in->ceiling) >= 0 ? DCOP_DECIMAL_FORBIDDEN : cost;
}

bool dcop_toulbar2_cost(dcop_toulbar2 *in, dcop_decimal *cost) {
    return dcop_toulbar2_cost_of(in, dcop_words_next(&in->words), cost);
}

bool dcop_toulbar2_cost_of(dcop_toulbar2 *in, const char *word, dcop_decimal *cost) {
    dcop_reader *reader = in->words.reader;
    bool overflows = word && dcop_is_digit(*word) && !dcop_decimal_scan(word, cost);
    if (overflows && !reader->builder.maximise) {
        *cost = DCOP_DECIMAL_FORBIDDEN; /* it is above any bound */
        return true;
    }
    if (!dcop_read_cost(reader, word, cost)) {
        return false;
    }
    in->most_decimals = DCOP_MAX(in->most_decimals, cost->decimals);
    *cost = dcop_toulbar2_capped(in, *cost);
    return cost->digits >= 0 || in->words.bracketed ||
           dcop_read_fail(reader, "a cost in wcsp must be 0 or more, not '%.60s'", word);
}

bool dcop_toulbar2_size(dcop_toulbar2 *in, int *size) {
    int64_t number;
    if (!dcop_words_integer(&in->words, "the size of a domain", -DCOP_MOST_VALUES, DCOP_MOST_VALUES,
                            &number)) {
        return false;
    }
    *size = (int)llabs(number);
    return true;
}

int dcop_toulbar2_variable(dcop_toulbar2 *in) {
    dcop_reader *reader = in->words.reader;
    const dcop_names *names = &reader->builder.variable_names;
    const char *word = dcop_words_next(&in->words);
    if (word && (!dcop_is_digit(*word) || dcop_names_find(names, word) >= 0)) {
        return dcop_read_name(reader, names, "variable", word);
    }
    int64_t number, last = (int64_t)reader->builder.variables.count - 1;
    return dcop_read_integer(reader, word, "a variable", 0, last, &number) ? (int)number : -1;
}

bool dcop_toulbar2_bracket(dcop_toulbar2 *in, const char *bracket) {
    if (!in->words.bracketed || dcop_words_takes(&in->words, bracket)) {
        return true;
    }
    const char *word = dcop_words_next(&in->words);
    const char *which = *bracket == '[' ? "an opening" : "a closing";
    return word ? dcop_read_fail(
                      in->words.reader,
                      "%s bracket is expected, not '%.60s' (CFN's keys have a fixed order)", which,
                      word)
                : dcop_read_fail(in->words.reader, "%s bracket is missing; is the file cut off?",
                                 which);
}
