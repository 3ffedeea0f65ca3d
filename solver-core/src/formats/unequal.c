/* Constraints that two variables differ. */
#include "formats/reader.h"

#include "model/tuples.h"

#include <assert.h>
#include <inttypes.h>
#include <stdio.h>

static const dcop_table *equal_values_table(dcop_reader *reader, dcop_decimal cost) {
    const dcop_domain *first = dcop_rows_axis(reader, 0)->domain;
    const dcop_domain *second = dcop_rows_axis(reader, 1)->domain;
    bool ok = dcop_read_spend(reader, 2 * (size_t)first->size, 0);
    for (int value = 0; ok && value < first->size; value++) {
        int same = reader->compares_places ? (value < second->size ? value : -1)
                   : first->words
                       ? dcop_domain_find(second, first->words[value])
                       : dcop_domain_find_number(second, dcop_domain_number(first, value));
        ok = same < 0 || (dcop_rows_value(reader, value) && dcop_rows_value(reader, same) &&
                          dcop_rows_cost(reader, cost));
    }
    return dcop_rows_sparse(reader, &(dcop_decimal){0});
}

const dcop_table *dcop_rows_unequal(dcop_reader *reader, dcop_decimal cost) {
    char source[48];
    snprintf(source, sizeof source, "\nunequal %" PRId64 " %d", cost.digits, cost.decimals);
    const char *key = dcop_rows_key(reader, source);
    const dcop_table *table = dcop_rows_recall(reader, key);
    return table ? table : dcop_rows_remember(reader, key, equal_values_table(reader, cost));
}

bool dcop_read_all_unequal(dcop_reader *reader, const char *name, int count, const int *variables,
                           dcop_decimal cost) {
    assert(variables != reader->scope);
    bool ok = dcop_read_spend(reader, (size_t)count * (count - 1) / 2 * DCOP_CELLS_FOR_AN_ITEM, 0);
    for (int a = 0; ok && a < count; a++) {
        for (int b = a + 1; ok && b < count; b++) {
            dcop_rows_start_on(reader, 2, (int[]){variables[a], variables[b]});
            ok = dcop_rows_constrain(reader, b == 1 ? name : NULL, dcop_rows_unequal(reader, cost));
        }
    }
    return ok;
}
