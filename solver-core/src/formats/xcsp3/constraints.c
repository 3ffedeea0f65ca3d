/* XCSP3's constraints and objectives, as terms. Each is split into the smallest constraints that
 * allow the same assignments, since a table grows with the product of its domains. */
#include "formats/xcsp3/xcsp3.h"

#include <stdlib.h>
#include <string.h>

static bool failed(const dcop_xcsp3 *in) {
    return in->reader->builder.failed;
}

static bool check(dcop_xcsp3 *in, bool holds, const char *need) {
    return (holds || dcop_read_fail(in->reader, "<%s> needs %s", in->kind, need)) && !failed(in);
}

static void write_call(dcop_xcsp3 *in, const char *function, dcop_xcsp3_list arguments) {
    dcop_xcsp3_write(in, "%s(", function);
    for (size_t i = 0; i < arguments.count; i++) {
        dcop_xcsp3_write(in, "%s%s", i ? "," : "", arguments.items[i]);
    }
    dcop_xcsp3_write(in, ")");
}

static void write_extreme(dcop_xcsp3 *in, const char *kind, dcop_xcsp3_list list) {
    write_call(in, list.count == 1 ? "add" : strcmp(kind, "minimum") == 0 ? "min" : "max", list);
}

/* A condition such as (le,7), (in,2..4) or (notin,{1,5}). */
typedef struct {
    const char *comparison;
    char *operand;
} condition;

static void open_condition(dcop_xcsp3 *in, condition test) {
    bool range = strstr(test.operand, "..");
    dcop_xcsp3_write(in, "%s(",
                     !range                                  ? test.comparison
                     : strcmp(test.comparison, "notin") == 0 ? "not(between"
                                                             : "and(between");
}

static void close_condition(dcop_xcsp3 *in, condition test) {
    const char *dots = strstr(test.operand, "..");
    if (dots) {
        dcop_xcsp3_write(in, ",%.*s,%s))", (int)(dots - test.operand), test.operand, dots + 2);
    } else if (*test.operand == '{') {
        dcop_xcsp3_write(in, ",set(%.*s))", (int)strcspn(test.operand + 1, "}"), test.operand + 1);
    } else {
        dcop_xcsp3_write(in, ",%s)", test.operand);
    }
}

static bool read_condition(dcop_xcsp3 *in, const dcop_xml *element, condition *test) {
    const dcop_xml *part = dcop_xml_child(element, "condition");
    char *text = dcop_xcsp3_fill(in, part ? part->text : "", ',');
    char *comma = text ? strchr(text, ',') : NULL, *end = comma ? strrchr(comma, ')') : NULL;
    if (!end || *text != '(') {
        return check(in, false, "a <condition> such as (le,7)");
    }
    *comma = *end = '\0';
    *test = (condition){dcop_trim(text + 1), dcop_trim(comma + 1)};
    return check(in,
                 dcop_is_among(test->comparison, strstr(test->operand, "..")
                                                     ? " in notin "
                                                     : " lt le gt ge eq ne in notin "),
                 "a condition with lt, le, gt, ge, eq, ne, in or notin");
}

static bool read_intension(dcop_xcsp3 *in, const dcop_xml *element) {
    const char *term = dcop_xcsp3_fill(in, (element->child ? element->child : element)->text, ',');
    dcop_xcsp3_write(in, "%s", term ? term : "");
    return dcop_xcsp3_require(in);
}

/* With a comma after each item. */
static double characters_of(dcop_xcsp3_list list) {
    size_t length = 0;
    for (size_t i = 0; i < list.count; i++) {
        length += strlen(list.items[i]) + 1;
    }
    return (double)length;
}

/* Charges for all the pairs at once, where each cell must differ from `rivals` others. A term is
 * written twice, the second time with short names. */
static bool prepay_pairs(dcop_xcsp3 *in, dcop_xcsp3_list cells, size_t rivals,
                         dcop_xcsp3_list exceptions) {
    double pairs = (double)cells.count * (double)rivals / 2;
    double frames = pairs * 2 * (double)strlen("or(ne(,),in(,set()))");
    double characters =
        frames + characters_of(cells) * (double)rivals + pairs * characters_of(exceptions);
    double all_cells = pairs * DCOP_CELLS_FOR_AN_ITEM;
    double steps = characters * DCOP_STEPS_FOR_A_CHARACTER;
    in->is_prepaid = dcop_xcsp3_foresee(in, pairs, frames) &&
                     dcop_read_foresee(in->reader, all_cells, steps) &&
                     dcop_read_spend(in->reader, (size_t)all_cells, (size_t)steps);
    return in->is_prepaid;
}

/* Takes `count` items of a list, `stride` apart. */
static void require_different(dcop_xcsp3 *in, const char **items, size_t count, size_t stride,
                              dcop_xcsp3_list exceptions) {
    for (size_t a = 0; a < count && !failed(in); a++) {
        for (size_t b = a + 1; b < count && !failed(in); b++) {
            dcop_xcsp3_write(in, "or(ne(%s,%s),in(%s,", items[a * stride], items[b * stride],
                             items[a * stride]);
            write_call(in, "set", exceptions);
            dcop_xcsp3_write(in, "))");
            dcop_xcsp3_require(in);
        }
    }
}

static bool read_matrix(dcop_xcsp3 *in, const dcop_xml *element, dcop_xcsp3_list *cells) {
    *cells = dcop_xcsp3_part(in, element, "matrix");
    return check(in, cells->row_length > 0 && cells->count % cells->row_length == 0,
                 "a matrix with rows of one length");
}

static bool read_all_different(dcop_xcsp3 *in, const dcop_xml *element) {
    dcop_xcsp3_list exceptions = dcop_xcsp3_part(in, element, "except"), cells;
    if (!dcop_xml_child(element, "matrix")) {
        cells = dcop_xcsp3_part(in, element, "list");
        if (cells.count > 0 && prepay_pairs(in, cells, cells.count - 1, exceptions)) {
            require_different(in, cells.items, cells.count, 1, exceptions);
        }
    } else if (read_matrix(in, element, &cells) && cells.count > 0 &&
               prepay_pairs(in, cells, cells.row_length + cells.count / cells.row_length - 2,
                            exceptions)) {
        size_t width = cells.row_length, height = cells.count / width;
        for (size_t row = 0; row < height; row++) {
            require_different(in, cells.items + row * width, width, 1, exceptions);
        }
        for (size_t column = 0; column < width; column++) {
            require_different(in, cells.items + column, height, width, exceptions);
        }
    }
    in->is_prepaid = false;
    return !failed(in);
}

static const char *read_order(dcop_xcsp3 *in, const dcop_xml *element) {
    dcop_xcsp3_list order = dcop_xcsp3_part(in, element, "operator");
    return check(in, order.count == 1 && dcop_is_among(order.items[0], " lt le gt ge "),
                 "an <operator>: lt, le, gt or ge")
               ? order.items[0]
               : NULL;
}

/* <ordered> and <allEqual> compare each item with the next. */
static bool read_chain(dcop_xcsp3 *in, const dcop_xml *element) {
    dcop_xcsp3_list list = dcop_xcsp3_part(in, element, "list");
    dcop_xcsp3_list lengths = dcop_xcsp3_part(in, element, "lengths");
    const char *order = strcmp(in->kind, "allEqual") == 0 ? "eq" : read_order(in, element);
    bool ok = check(in, lengths.count == 0 || lengths.count + 1 == list.count,
                    "one length fewer than variables") &&
              dcop_xcsp3_foresee(in, (double)list.count - 1, 0);
    for (size_t i = 0; ok && i + 1 < list.count; i++) {
        dcop_xcsp3_write(in, "%s(add(%s%s%s),%s)", order, list.items[i], lengths.count ? "," : "",
                         lengths.count ? lengths.items[i] : "", list.items[i + 1]);
        ok = dcop_xcsp3_require(in);
    }
    return ok;
}

/* The first pair of items that differ decides. */
static void require_lex(dcop_xcsp3 *in, const char *order, const char **a, const char **b,
                        size_t count, size_t stride) {
    for (size_t i = 0; i + 1 < count; i++) {
        dcop_xcsp3_write(in, "if(ne(%s,%s),%s(%s,%s),", a[i * stride], b[i * stride], order,
                         a[i * stride], b[i * stride]);
    }
    dcop_xcsp3_write(in, "%s(%s,%s)", order, a[(count - 1) * stride], b[(count - 1) * stride]);
    for (size_t i = 0; i + 1 < count; i++) {
        dcop_xcsp3_write(in, ")");
    }
    dcop_xcsp3_require(in);
}

static bool read_lex(dcop_xcsp3 *in, const dcop_xml *element) {
    const char *order = read_order(in, element);
    dcop_xcsp3_list cells = {0}, previous = {0};
    if (dcop_xml_child(element, "matrix") && read_matrix(in, element, &cells)) {
        size_t width = cells.row_length, height = cells.count / width;
        for (size_t row = 1; row < height && !failed(in); row++) {
            require_lex(in, order, cells.items + (row - 1) * width, cells.items + row * width,
                        width, 1);
        }
        for (size_t column = 1; height > 0 && column < width && !failed(in); column++) {
            require_lex(in, order, cells.items + column - 1, cells.items + column, height, width);
        }
    }
    for (const dcop_xml *part = element->child; part && !failed(in); part = part->next) {
        if (strcmp(part->name, "list") != 0) {
            continue;
        }
        cells = dcop_xcsp3_expand(in, part->text);
        if (previous.count > 0 && check(in, cells.count == previous.count, "lists of one length")) {
            require_lex(in, order, previous.items, cells.items, cells.count, 1);
        }
        previous = cells;
    }
    return !failed(in);
}

static bool read_instantiation(dcop_xcsp3 *in, const dcop_xml *element) {
    dcop_xcsp3_list list = dcop_xcsp3_part(in, element, "list"),
                    values = dcop_xcsp3_part(in, element, "values");
    bool ok = check(in, list.count == values.count, "a value for each variable") &&
              dcop_xcsp3_foresee(in, (double)list.count, 0);
    for (size_t i = 0; ok && i < list.count; i++) {
        dcop_xcsp3_write(in, "eq(%s,%s)", list.items[i], values.items[i]);
        ok = dcop_xcsp3_require(in);
    }
    return ok;
}

/* The list, with each item multiplied by its coefficient. */
static dcop_xcsp3_list weighted_list(dcop_xcsp3 *in, const dcop_xml *element) {
    dcop_xcsp3_list list = dcop_xcsp3_part(in, element, "list"),
                    weights = dcop_xcsp3_part(in, element, "coeffs");
    bool ok =
        check(in, list.count > 0, "a list") &&
        check(in, weights.count == 0 || weights.count == list.count, "a coefficient for each item");
    for (size_t i = 0; ok && i < weights.count; i++) {
        list.items[i] =
            dcop_arena_format(&in->reader->scratch, "mul(%s,%s)", weights.items[i], list.items[i]);
        ok = list.items[i] || dcop_read_fail_memory(in->reader);
    }
    return ok ? list : (dcop_xcsp3_list){0};
}

static void write_count(dcop_xcsp3 *in, dcop_xcsp3_list list, dcop_xcsp3_list values) {
    dcop_read_foresee(in->reader, 0,
                      (double)list.count * characters_of(values) * DCOP_STEPS_FOR_A_CHARACTER);
    dcop_xcsp3_write(in, "add(0");
    for (size_t i = 0; i < list.count && !failed(in); i++) {
        dcop_xcsp3_write(in, ",in(%s,", list.items[i]);
        write_call(in, "set", values);
        dcop_xcsp3_write(in, ")");
    }
    dcop_xcsp3_write(in, ")");
}

/* <sum>, <count>, <minimum> and <maximum> put a condition on one number. */
static bool read_total(dcop_xcsp3 *in, const dcop_xml *element) {
    dcop_xcsp3_list list = weighted_list(in, element);
    condition test;
    if (!read_condition(in, element, &test)) {
        return false;
    }
    open_condition(in, test);
    if (strcmp(in->kind, "count") == 0) {
        write_count(in, list, dcop_xcsp3_part(in, element, "values"));
    } else if (strcmp(in->kind, "sum") == 0) {
        write_call(in, "add", list);
    } else {
        write_extreme(in, in->kind, list);
    }
    close_condition(in, test);
    return dcop_xcsp3_require(in);
}

static bool read_cardinality(dcop_xcsp3 *in, const dcop_xml *element) {
    dcop_xcsp3_list list = dcop_xcsp3_part(in, element, "list"),
                    values = dcop_xcsp3_part(in, element, "values");
    dcop_xcsp3_list counts = dcop_xcsp3_part(in, element, "occurs");
    bool ok = check(in, values.count == counts.count, "an entry in <occurs> for each value") &&
              dcop_xcsp3_foresee(in, (double)values.count,
                                 (double)values.count * (double)list.count *
                                     (double)strlen(",in(x,set(0))"));
    for (size_t i = 0; ok && i < values.count; i++) {
        condition test = {"eq", (char *)counts.items[i]};
        open_condition(in, test);
        write_count(in, list, (dcop_xcsp3_list){values.items + i, 1, 0});
        close_condition(in, test);
        ok = dcop_xcsp3_require(in);
    }
    const char *closed = dcop_xml_attribute(dcop_xml_child(element, "values"), "closed");
    for (size_t i = 0; ok && closed && strcmp(closed, "true") == 0 && i < list.count; i++) {
        write_count(in, (dcop_xcsp3_list){list.items + i, 1, 0}, values);
        ok = dcop_xcsp3_require(in);
    }
    return ok;
}

/* With an index, the item there meets the condition; with none, some item does. */
static bool read_element(dcop_xcsp3 *in, const dcop_xml *element) {
    dcop_xcsp3_list list = dcop_xcsp3_part(in, element, "list"),
                    index = dcop_xcsp3_part(in, element, "index");
    dcop_xcsp3_list value = dcop_xcsp3_part(in, element, "value");
    const char *start = dcop_xml_attribute(dcop_xml_child(element, "list"), "startIndex");
    int64_t first = 0;
    condition test = {"eq", value.count == 1 ? (char *)value.items[0] : NULL};
    if (!check(in, list.count > 0 && index.count <= 1, "a list, and at most one index") ||
        (!test.operand && !read_condition(in, element, &test)) ||
        (start &&
         !dcop_read_integer(in->reader, start, "startIndex", INT32_MIN, INT32_MAX, &first)) ||
        !dcop_xcsp3_foresee(in, (double)(index.count * list.count), 0)) {
        return false;
    }
    if (index.count == 0) {
        dcop_xcsp3_write(in, "or(0");
    }
    for (size_t i = 0; i < list.count && !failed(in); i++) {
        if (index.count > 0) {
            dcop_xcsp3_write(in, "or(ne(%s,%ld)", index.items[0], (long)first + (long)i);
        }
        dcop_xcsp3_write(in, ",");
        open_condition(in, test);
        dcop_xcsp3_write(in, "%s", list.items[i]);
        close_condition(in, test);
        if (index.count > 0) {
            dcop_xcsp3_write(in, ")");
            dcop_xcsp3_require(in);
        }
    }
    if (index.count > 0) {
        dcop_xcsp3_write(in, "between(%s,%ld,%ld", index.items[0], (long)first,
                         (long)first + (long)list.count - 1);
    }
    dcop_xcsp3_write(in, ")");
    return dcop_xcsp3_require(in);
}

static const struct {
    const char *name, *parts;
    bool (*read)(dcop_xcsp3 *in, const dcop_xml *element);
} kinds[] = {{"extension", " list supports conflicts ", dcop_xcsp3_table},
             {"intension", " function ", read_intension},
             {"allDifferent", " list matrix except ", read_all_different},
             {"allEqual", " list ", read_chain},
             {"ordered", " list lengths operator ", read_chain},
             {"lex", " list matrix operator ", read_lex},
             {"instantiation", " list values ", read_instantiation},
             {"sum", " list coeffs condition ", read_total},
             {"count", " list values condition ", read_total},
             {"minimum", " list condition ", read_total},
             {"maximum", " list condition ", read_total},
             {"cardinality", " list values occurs ", read_cardinality},
             {"element", " list index value condition ", read_element}};

/* Passing over a part or an attribute, such as reifiedBy, would change the problem. */
static bool check_parts(dcop_xcsp3 *in, const dcop_xml *element, const char *parts) {
    for (char **pair = element->attributes; *pair; pair += 2) {
        bool objective_type =
            strcmp(*pair, "type") == 0 && dcop_is_among(element->name, " minimize maximize ");
        bool any_rank = strcmp(*pair, "rank") == 0 && strcmp(pair[1], "any") == 0;
        if (!dcop_is_among(*pair, " id note class startIndex closed ") && !objective_type &&
            !any_rank) {
            return dcop_read_fail(in->reader, "<%s> is not read with '%s'", element->name, *pair);
        }
    }
    for (const dcop_xml *part = element->child; part; part = part->next) {
        bool repeated = dcop_xml_child(element, part->name) != part && strcmp(in->kind, "lex") != 0;
        if (!dcop_is_among(part->name, parts) || repeated) {
            return dcop_read_fail(in->reader, "<%s> is not read with %s<%s>", element->name,
                                  repeated ? "a second " : "", part->name);
        }
        if (!check_parts(in, part, " ")) {
            return false;
        }
    }
    return true;
}

bool dcop_xcsp3_constraint(dcop_xcsp3 *in, const dcop_xml *element) {
    in->kind = element->name;
    for (size_t k = 0; k < DCOP_COUNT(kinds); k++) {
        if (strcmp(kinds[k].name, element->name) == 0) {
            return check_parts(in, element, kinds[k].parts) && kinds[k].read(in, element);
        }
    }
    for (size_t k = 0; k < DCOP_COUNT(kinds); k++) {
        dcop_xcsp3_write(in, "%s%s", k ? ", " : "", kinds[k].name);
    }
    return !failed(in) &&
           dcop_read_fail(in->reader, "<%s> is not read; of XCSP3's constraints, these are: %s",
                          element->name, in->term.items);
}

bool dcop_xcsp3_objective(dcop_xcsp3 *in, const dcop_xml *element) {
    const char *type = dcop_xml_attribute(element, "type");
    in->kind = element->name;
    if (!check_parts(in, element, " list coeffs ")) {
        return false;
    }
    if (!type || strcmp(type, "expression") == 0) {
        dcop_xcsp3_write(in, "%s", element->text);
        return dcop_xcsp3_charge(in);
    }
    dcop_xcsp3_list list = weighted_list(in, element);
    if (strcmp(type, "sum") == 0) {
        dcop_xcsp3_foresee(in, (double)list.count, 0);
        for (size_t i = 0; i < list.count && !failed(in); i++) {
            dcop_xcsp3_write(in, "%s", list.items[i]);
            dcop_xcsp3_charge(in);
        }
        return !failed(in);
    }
    if (strcmp(type, "product") == 0) {
        write_call(in, "mul", list);
    } else if (check(in, dcop_is_among(type, " minimum maximum "),
                     "the type sum, product, minimum or maximum")) {
        write_extreme(in, type, list);
    }
    return dcop_xcsp3_charge(in);
}
