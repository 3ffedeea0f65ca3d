/* Domains, and finding a value in one. */
#include "model/draft.h"
#include "model/tuples.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    dcop_domain domain;
    const int *order; /* the values by number or word; NULL for consecutive numbers */
} indexed_domain;

const char *dcop_domain_text(const dcop_domain *domain, int value, dcop_label *room) {
    if (domain->words) {
        return domain->words[value];
    }
    snprintf(room->text, sizeof room->text, "%" PRId64, dcop_domain_number(domain, value));
    return room->text;
}

static int compare_to(const dcop_domain *domain, int value, int64_t number, const char *word) {
    if (word) {
        return strcmp(domain->words[value], word);
    }
    return (domain->numbers[value] > number) - (domain->numbers[value] < number);
}

static int compare_values(const void *a, const void *b, void *context) {
    const dcop_domain *domain = context;
    int other = *(const int *)b;
    return domain->words ? compare_to(domain, *(const int *)a, 0, domain->words[other])
                         : compare_to(domain, *(const int *)a, domain->numbers[other], NULL);
}

static bool is_consecutive(const dcop_domain *domain) {
    for (int i = 1; domain->numbers && i < domain->size; i++) {
        if (domain->numbers[i] == INT64_MIN || domain->numbers[i] - 1 != domain->numbers[i - 1]) {
            return false;
        }
    }
    return !domain->words;
}

static bool index_values(dcop_builder *builder, indexed_domain *indexed) {
    dcop_domain *domain = &indexed->domain;
    int *order = DCOP_NEW(&builder->arena, int, domain->size);
    if (!dcop_draft_ok(builder)) {
        return false;
    }
    for (int i = 0; i < domain->size; i++) {
        order[i] = i;
    }
    qsort_r(order, domain->size, sizeof *order, compare_values, domain);
    for (int i = 1; i < domain->size; i++) {
        if (compare_values(&order[i - 1], &order[i], domain) == 0) {
            dcop_label room;
            return dcop_build_fail(builder, "a domain lists the value '%s' twice",
                                   dcop_domain_text(domain, order[i], &room));
        }
    }
    indexed->order = order;
    return true;
}

const dcop_domain *dcop_build_domain(dcop_builder *builder, dcop_domain domain) {
    if (domain.size < 1 || domain.size > DCOP_MOST_VALUES) {
        dcop_build_error(builder, "a domain has %d values; it may have 1 to %d", domain.size,
                         DCOP_MOST_VALUES);
        return NULL;
    }
    dcop_arena *arena = &builder->arena;
    indexed_domain *indexed = DCOP_NEW(arena, indexed_domain, 1);
    bool consecutive = is_consecutive(&domain);
    if (domain.words) {
        const char **words = DCOP_NEW(arena, const char *, domain.size);
        for (int i = 0; words && i < domain.size; i++) {
            words[i] = dcop_arena_text(arena, domain.words[i]);
        }
        domain = (dcop_domain){domain.size, NULL, words};
    } else if (consecutive && dcop_domain_number(&domain, 0) == 0) {
        domain.numbers = NULL;
    } else {
        domain.numbers = dcop_arena_copy(arena, domain.numbers, domain.size, sizeof(int64_t));
    }
    if (!dcop_draft_ok(builder)) {
        return NULL;
    }
    indexed->domain = domain;
    return consecutive || index_values(builder, indexed) ? &indexed->domain : NULL;
}

static int search(const dcop_domain *domain, int64_t number, const char *word) {
    const int *order = ((const indexed_domain *)domain)->order;
    for (int low = 0, high = domain->size; low < high;) {
        int middle = (low + high) / 2;
        int side = compare_to(domain, order[middle], number, word);
        if (side == 0) {
            return order[middle];
        }
        if (side < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return -1;
}

int dcop_domain_find_number(const dcop_domain *domain, int64_t number) {
    if (domain->words) {
        dcop_label word;
        snprintf(word.text, sizeof word.text, "%" PRId64, number);
        return search(domain, 0, word.text);
    }
    if (((const indexed_domain *)domain)->order) {
        return search(domain, number, NULL);
    }
    uint64_t place = (uint64_t)number - (uint64_t)dcop_domain_number(domain, 0);
    return place < (uint64_t)domain->size ? (int)place : -1;
}

int dcop_domain_find(const dcop_domain *domain, const char *text) {
    if (domain->words) {
        return search(domain, 0, text);
    }
    int64_t number;
    return dcop_parse_integer(text, &number) ? dcop_domain_find_number(domain, number) : -1;
}
