/* XCSP3's variables and arrays. A cell of an array is a variable with a name such as x[1][2]. */
#include "formats/xcsp3/xcsp3.h"

#include <stdlib.h>
#include <string.h>

static const dcop_domain *read_symbols(dcop_xcsp3 *in, const char *text) {
    dcop_reader *reader = in->reader;
    dcop_xcsp3_list words = dcop_xcsp3_expand(in, text);
    for (size_t i = 0; i < words.count; i++) {
        if (!dcop_names_put(&in->symbols, words.items[i], 0)) {
            dcop_build_memory_error(&reader->builder);
        }
    }
    return dcop_build_domain(&reader->builder, (dcop_domain){(int)words.count, NULL, words.items});
}

/* The domain of an earlier variable or array. */
static const dcop_domain *borrow_domain(dcop_xcsp3 *in, const char *source) {
    dcop_builder *builder = &in->reader->builder;
    int array = dcop_names_find(&in->array_names, source);
    if (array >= 0 && in->arrays.items[array].domain) {
        return in->arrays.items[array].domain;
    }
    int variable = dcop_read_name(in->reader, &builder->variable_names,
                                  "variable, or array with one domain, named", source);
    return variable < 0 ? NULL : builder->variables.items[variable].domain;
}

static const dcop_domain *read_domain(dcop_xcsp3 *in, const dcop_xml *element, const char *type) {
    const char *source = dcop_xml_attribute(element, "as");
    if (source) {
        return borrow_domain(in, source);
    }
    bool symbolic = type ? strcmp(type, "symbolic") == 0 : !strchr("0123456789+-", *element->text);
    return symbolic ? read_symbols(in, element->text) : dcop_read_ranges(in->reader, element->text);
}

static bool read_sizes(dcop_reader *reader, const char *text, dcop_xcsp3_array *array) {
    while (text && *text == '[' && array->dimensions < DCOP_MOST_DIMENSIONS) {
        char *end;
        long size = strtol(text + 1, &end, 10);
        array->sizes[array->dimensions++] = (int)size;
        text = *end == ']' && size >= 1 && size <= DCOP_MOST_VARIABLES ? end + 1 : NULL;
    }
    return (text && !*text && array->dimensions > 0) ||
           dcop_read_fail(reader, "an array needs a size such as [3][4], of up to %d dimensions",
                          DCOP_MOST_DIMENSIONS);
}

/* With no `cells`, the domain goes to all that have none yet. */
static bool declare_cells(dcop_xcsp3 *in, const char *id, const char *cells,
                          const dcop_domain *domain) {
    dcop_builder *builder = &in->reader->builder;
    int dimensions = in->arrays.items[in->arrays.count - 1].dimensions;
    const char *all =
        dcop_arena_format(&in->reader->scratch, "%s%.*s", id, 2 * dimensions, "[][][][][][][][]");
    if (!domain || !all) {
        return dcop_build_fail_memory(builder);
    }
    dcop_xcsp3_list names = dcop_xcsp3_expand(in, cells ? cells : all);
    for (size_t i = 0; i < names.count; i++) {
        if (cells || dcop_names_find(&builder->variable_names, names.items[i]) < 0) {
            dcop_build_variable_in(builder, names.items[i], NULL, domain);
        }
    }
    return !builder->failed;
}

static bool read_array(dcop_xcsp3 *in, const dcop_xml *element, const char *id, const char *type) {
    dcop_reader *reader = in->reader;
    const char *start = dcop_xml_attribute(element, "startIndex");
    if (start && strcmp(start, "0") != 0) {
        return dcop_read_fail(reader, "arrays are read only with a startIndex of 0");
    }
    dcop_xcsp3_array array = {.domain = element->child ? NULL : read_domain(in, element, type)};
    bool ok = read_sizes(reader, dcop_xml_attribute(element, "size"), &array) &&
              dcop_read_declare(reader, &in->array_names, "array", id) &&
              (DCOP_PUSH(&in->arrays, array) || dcop_read_fail_memory(reader)) &&
              (element->child || declare_cells(in, id, NULL, array.domain));
    for (const dcop_xml *part = element->child; ok && part; part = part->next) {
        const char *cells = dcop_xml_attribute(part, "for");
        reader->builder.line = part->line;
        ok = cells ? declare_cells(in, id, strcmp(cells, "others") == 0 ? NULL : cells,
                                   read_domain(in, part, type))
                   : dcop_read_fail(reader, "an array may hold only <domain for=\"...\">");
    }
    return ok;
}

static bool read_variable(dcop_xcsp3 *in, const dcop_xml *element) {
    dcop_reader *reader = in->reader;
    const char *id = dcop_xml_attribute(element, "id"), *type = dcop_xml_attribute(element, "type");
    reader->builder.line = element->line;
    if (!id || !dcop_is_among(element->name, " var array ")) {
        return dcop_read_fail(reader,
                              "<variables> may hold only <var> and <array>, each with an id");
    }
    if (type && !dcop_is_among(type, " integer symbolic ")) {
        return dcop_read_fail(reader, "'%s' is of the type '%s'; integer and symbolic are read", id,
                              type);
    }
    if (*element->name == 'a') {
        return read_array(in, element, id, type);
    }
    const dcop_domain *domain = read_domain(in, element, type);
    return domain && dcop_build_variable_in(&reader->builder, id, NULL, domain) >= 0;
}

/* Adds up the arrays before any is written out. One with <domain> parts counts only if they cover
 * all its cells. */
static bool check_array_sizes(dcop_reader *reader, const dcop_xml *section) {
    double total = (double)reader->builder.variables.count;
    for (const dcop_xml *element = section->child; element; element = element->next) {
        bool is_full = !element->child;
        for (const dcop_xml *part = element->child; part; part = part->next) {
            const char *cells = dcop_xml_attribute(part, "for");
            is_full |= cells && strcmp(cells, "others") == 0;
        }
        dcop_xcsp3_array array = {0};
        reader->builder.line = element->line;
        if (strcmp(element->name, "array") == 0 &&
            !read_sizes(reader, dcop_xml_attribute(element, "size"), &array)) {
            return false;
        }
        double count = is_full;
        for (int d = 0; d < array.dimensions; d++) {
            count *= array.sizes[d];
        }
        total += count;
        if (!dcop_xcsp3_check_variable_count(reader, total)) {
            return false;
        }
    }
    return true;
}

bool dcop_xcsp3_variables(dcop_xcsp3 *in, const dcop_xml *section) {
    in->declaring = true;
    bool ok = check_array_sizes(in->reader, section);
    for (const dcop_xml *element = section->child; ok && element; element = element->next) {
        ok = read_variable(in, element);
    }
    in->declaring = false;
    return ok;
}
