/* XCSP3's lists, in which a few characters can stand for many variables. */
#include "formats/xcsp3/xcsp3.h"

#include "model/tuples.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    dcop_xcsp3 *in;
    DCOP_VECTOR(const char *) items;
    size_t row_length;
} expansion;

static size_t cells_for_item(size_t length) {
    return 2 + length / 8;
}

static bool add_item(expansion *list, const char *item) {
    dcop_reader *reader = list->in->reader;
    return ((item && DCOP_PUSH(&list->items, item)) || dcop_read_fail_memory(reader)) &&
           dcop_read_spend(reader, cells_for_item(strlen(item)), 0);
}

/* Reads [], [3] or [2..4]. */
static bool scan_indices(char **text, int size, int *first, int *count) {
    long low = 0, high = size - 1;
    if (**text != '[') {
        return false;
    }
    if (*++*text != ']') {
        low = high = strtol(*text, text, 10);
        high = strncmp(*text, "..", 2) == 0 ? strtol(*text + 2, text, 10) : high;
    }
    if (**text != ']' || low < 0 || high < low || high >= size) {
        return false;
    }
    ++*text;
    *first = (int)low;
    *count = (int)(high - low) + 1;
    return true;
}

/* Cells that were given no domain are not variables, and are passed over. */
static bool add_cells(expansion *list, char *word, const dcop_xcsp3_array *array) {
    dcop_reader *reader = list->in->reader;
    int first[DCOP_MOST_DIMENSIONS], counts[DCOP_MOST_DIMENSIONS], at[DCOP_MOST_DIMENSIONS] = {0};
    char *rest = strchr(word, '[');
    int name_length = (int)(rest - word);
    bool ok = true;
    for (int d = 0; ok && d < array->dimensions; d++) {
        ok = scan_indices(&rest, array->sizes[d], &first[d], &counts[d]);
        list->row_length = ok && counts[d] > 1 ? (size_t)counts[d] : list->row_length;
    }
    if (!ok || *rest) {
        return dcop_read_fail(reader, "'%.60s' does not fit the size of its array", word);
    }
    do {
        char indices[DCOP_MOST_DIMENSIONS * 16] = "";
        for (int d = 0, used = 0; d < array->dimensions; d++) {
            used += snprintf(indices + used, sizeof indices - used, "[%d]", first[d] + at[d]);
        }
        const char *name =
            dcop_arena_format(&reader->scratch, "%.*s%s", name_length, word, indices);
        ok = add_item(list, name);
        if (ok && !list->in->declaring &&
            dcop_names_find(&reader->builder.variable_names, name) < 0) {
            list->items.count--;
        }
    } while (ok && dcop_tuple_next(array->dimensions, counts, at));
    return ok;
}

/* The x of a word such as 7x3, or NULL. */
static char *times_sign(const char *word) {
    char *end;
    (void)strtol(word, &end, 10);
    return end > word && *end == 'x' && dcop_is_digit(end[1]) ? end : NULL;
}

bool dcop_xcsp3_check_variable_count(dcop_reader *reader, double count) {
    return count <= DCOP_MOST_VARIABLES ||
           dcop_read_fail(reader, "this makes %.0f variables, and the limit is %d", count,
                          DCOP_MOST_VARIABLES);
}

/* A faulty word counts as one item, and is reported when it is written out. */
static void measure_word(const dcop_xcsp3 *in, const char *word, size_t length,
                         dcop_xcsp3_size *size) {
    const char *sign = times_sign(word);
    char *indices = memchr(word, '[', length), name[256];
    double count = sign ? (double)strtol(sign + 1, NULL, 10) : 1;
    size_t least_length = 0;
    if (!sign && indices && (size_t)(indices - word) < sizeof name) {
        least_length = (size_t)(indices - word);
        memcpy(name, word, least_length);
        name[least_length] = '\0';
        int place = dcop_names_find(&in->array_names, name);
        const dcop_xcsp3_array *array = place < 0 ? NULL : &in->arrays.items[place];
        for (int d = 0, first, along; array && d < array->dimensions &&
                                      scan_indices(&indices, array->sizes[d], &first, &along);
             d++) {
            count *= along;
            least_length += strlen("[0]");
        }
        size->may_have_gaps |= array && !array->domain;
    } else {
        size->may_have_gaps |= !sign && indices;
    }
    size->items += count;
    size->cells += count * (double)cells_for_item(least_length);
}

dcop_xcsp3_size dcop_xcsp3_measure(const dcop_xcsp3 *in, const char *text) {
    dcop_xcsp3_size size = {0};
    while (*(text = dcop_skip_space(text))) {
        size_t length = (size_t)(dcop_word_end(text) - text);
        measure_word(in, text, length, &size);
        text += length;
    }
    return size;
}

static bool check_size(dcop_xcsp3 *in, const char *text) {
    dcop_xcsp3_size size = dcop_xcsp3_measure(in, text);
    return (!in->declaring || dcop_xcsp3_check_variable_count(in->reader, size.items)) &&
           dcop_read_foresee(in->reader, size.cells, 0);
}

static bool add_word(expansion *list, char *word) {
    char *end = times_sign(word);
    if (end) {
        *end = '\0';
        bool ok = true;
        for (long count = strtol(end + 1, NULL, 10); ok && count > 0; count--) {
            ok = add_item(list, word);
        }
        return ok;
    }
    char *bracket = strchr(word, '[');
    if (!bracket || strchr(word, '(') ||
        dcop_names_find(&list->in->reader->builder.variable_names, word) >= 0) {
        return add_item(list, word);
    }
    *bracket = '\0';
    int array = dcop_read_name(list->in->reader, &list->in->array_names, "array", word);
    *bracket = '[';
    return array >= 0 && add_cells(list, word, &list->in->arrays.items[array]);
}

/* A matrix may be written row by row, as (a,b)(c,d). */
static size_t open_rows(char *text) {
    size_t length = 1;
    for (const char *c = text; *c && *c != ')'; c++) {
        length += *c == ',';
    }
    for (char *mark = text; (mark = strpbrk(mark, "(,)"));) {
        *mark = ' ';
    }
    return length;
}

dcop_xcsp3_list dcop_xcsp3_expand(dcop_xcsp3 *in, const char *text) {
    dcop_reader *reader = in->reader;
    expansion list = {.in = in};
    char *rest = dcop_xcsp3_fill(in, text, ' ');
    size_t row_length = rest && *dcop_skip_space(rest) == '(' ? open_rows(rest) : 0;
    bool ok = rest && check_size(in, rest);
    for (char *word; ok && (word = dcop_cut_word(&rest));) {
        ok = add_word(&list, word);
    }
    const char **items =
        dcop_arena_copy(&reader->scratch, list.items.items, list.items.count, sizeof *items);
    free(list.items.items);
    ok = ok && (items || dcop_read_fail_memory(reader));
    return (dcop_xcsp3_list){items, ok ? list.items.count : 0,
                             row_length ? row_length : list.row_length};
}

dcop_xcsp3_list dcop_xcsp3_part(dcop_xcsp3 *in, const dcop_xml *element, const char *name) {
    const dcop_xml *part = dcop_xml_child(element, name);
    part = !part && !element->child && strcmp(name, "list") == 0 ? element : part;
    return dcop_xcsp3_expand(in, part ? part->text : "");
}

/* With no room to write to, it only measures. SIZE_MAX if an argument is missing. */
static size_t fill(const dcop_xcsp3 *in, const char *text, char separator, char *to) {
    size_t length = 0;
    while (*text) {
        size_t plain = DCOP_MAX(strcspn(text, "%"), 1), first = in->rest, end = in->arguments.count;
        if (strncmp(text, "%...", 4) == 0) {
            text += 4;
        } else if (*text == '%' && dcop_is_digit(text[1])) {
            first = strtoul(text + 1, (char **)&text, 10);
            if (first >= in->arguments.count) {
                return SIZE_MAX;
            }
            end = first + 1;
        } else {
            if (to) {
                memcpy(to + length, text, plain);
            }
            length += plain;
            text += plain;
            continue;
        }
        for (size_t i = first; i < end && length < DCOP_MOST_RULE_CELLS; i++) {
            size_t size = strlen(in->arguments.items[i]);
            if (to) {
                memcpy(to + length, in->arguments.items[i], size);
                to[length + size] = separator;
            }
            length += size + (i + 1 < end);
        }
    }
    return length;
}

char *dcop_xcsp3_fill(dcop_xcsp3 *in, const char *text, char separator) {
    dcop_reader *reader = in->reader;
    size_t length = fill(in, text, separator, NULL);
    if (length == SIZE_MAX || (length >= DCOP_MOST_RULE_CELLS && strchr(text, '%'))) {
        dcop_build_error(&reader->builder, "the template is given too %s arguments",
                         length == SIZE_MAX ? "few" : "many");
        return NULL;
    }
    char *filled = dcop_read_spend(reader, length / 8 + 1, strlen(text))
                       ? DCOP_NEW(&reader->scratch, char, length + 1)
                       : NULL;
    if (!filled) {
        dcop_build_memory_error(&reader->builder);
        return NULL;
    }
    fill(in, text, separator, filled);
    filled[length] = '\0';
    return filled;
}
