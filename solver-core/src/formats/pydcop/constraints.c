/* pyDcop's two kinds of constraint: formulas and tables. */
#include "formats/pydcop/pydcop.h"

#include "model/tuples.h"

#include <string.h>

typedef struct {
    dcop_pydcop *in;
    int count;
    const dcop_pydcop_name *names[DCOP_MOST_ARITY];
} columns;

static bool bind_names(dcop_pydcop *in, dcop_formula *formula) {
    for (size_t i = 0; i < formula->slots.count; i++) {
        dcop_slot *slot = &formula->slots.items[i];
        if (slot->local) {
            continue;
        }
        int found = dcop_names_find(&in->name_places, slot->name);
        if (found < 0) {
            return dcop_formula_fail(formula, "there is no variable '%s'", slot->name);
        }
        const dcop_pydcop_name *name = &in->names.items[found];
        slot->values = name->domain.values;
        if (name->variable < 0) {
            slot->value = slot->values
                              ? slot->values[name->fixed]
                              : DCOP_WHOLE(dcop_domain_number(name->domain.domain, name->fixed));
            continue;
        }
        slot->axis = in->reader->arity;
        if (!dcop_rows_variable(in->reader, name->variable)) {
            return false;
        }
    }
    return true;
}

bool dcop_pydcop_formula(dcop_pydcop *in, const char *name, const char *label, const char *text) {
    dcop_reader *reader = in->reader;
    dcop_formula formula = {.reader = reader, .constraint = label};
    dcop_rows_start(reader);
    bool ok = dcop_formula_parse_python(&formula, text) && bind_names(in, &formula) &&
              dcop_formula_tabulate(&formula, false);
    dcop_formula_free(&formula);
    return ok && dcop_rows_constrain_dense(reader, name);
}

static bool read_columns(columns *table, const char *name, const dcop_yaml *definition) {
    dcop_pydcop *in = table->in;
    const dcop_yaml *list = dcop_yaml_get(definition, "variables");
    bool bare = !dcop_yaml_is_null(list) && list->text;
    if (!bare && !dcop_pydcop_need(in, definition, name, "variables", DCOP_YAML_LIST)) {
        return false;
    }
    for (size_t i = 0; i < (bare ? 1 : list->count); i++) {
        const dcop_yaml *item = bare ? list : list->items[i];
        in->reader->builder.line = item->line;
        if (!item->text || i == DCOP_MOST_ARITY) {
            return dcop_read_fail(in->reader, "the variables of '%s' must be up to %d names", name,
                                  DCOP_MOST_ARITY);
        }
        int found = dcop_read_name(in->reader, &in->name_places, "variable", item->text);
        if (found < 0) {
            return false;
        }
        const dcop_pydcop_name *column = table->names[table->count++] = &in->names.items[found];
        if (column->variable >= 0 && !dcop_rows_variable(in->reader, column->variable)) {
            return false;
        }
    }
    return true;
}

/* A value in quotes may hold spaces. */
static const char *cut_value(char **rest) {
    char *start = dcop_skip_space(*rest);
    char *end = *start == '\'' || *start == '"' ? strchr(start + 1, *start) : NULL;
    if (!end) {
        return dcop_cut_word(rest);
    }
    *end = '\0';
    *rest = end + 1;
    return start + 1;
}

static bool read_tuple(const columns *table, char *text, dcop_decimal cost) {
    dcop_reader *reader = table->in->reader;
    size_t start = reader->tuples.count;
    bool applies = true, bare = table->count == 1 && !strpbrk(text, "'\"");
    for (int i = 0; i < table->count; i++) {
        const char *word = bare ? dcop_trim(text) : cut_value(&text);
        if (!word) {
            return dcop_read_fail(reader, "a tuple has only %d of its %d values", i, table->count);
        }
        int value = dcop_pydcop_value(table->in, table->names[i], word);
        bool external = table->names[i]->variable < 0;
        if (value < 0 || (!external && !dcop_rows_value(reader, value))) {
            return false;
        }
        applies &= !external || value == table->names[i]->fixed;
    }
    if (!bare && cut_value(&text)) {
        return dcop_read_fail(reader, "a tuple has more than %d values", table->count);
    }
    reader->tuples.count = applies ? reader->tuples.count : start;
    return !applies || dcop_rows_cost(reader, cost);
}

static bool read_cost(dcop_reader *reader, const dcop_yaml *scalar, dcop_decimal *cost) {
    dcop_label room;
    return dcop_read_cost(reader, dcop_pydcop_number(reader, scalar, &room), cost);
}

static bool read_row(const columns *table, const dcop_yaml *key, const dcop_yaml *tuples) {
    dcop_reader *reader = table->in->reader;
    dcop_decimal cost;
    reader->builder.line = key->line;
    if (!tuples->text) {
        return dcop_read_fail(reader, "a cost is followed by tuples, as in '5: 0 1 | 1 0'");
    }
    char *rest = dcop_arena_text(&reader->scratch, tuples->text);
    bool ok = rest ? read_cost(reader, key, &cost) : dcop_read_fail_memory(reader);
    for (char *tuple; ok && (tuple = dcop_cut_at(&rest, '|'));) {
        ok = !*dcop_skip_space(tuple) || read_tuple(table, tuple, cost);
    }
    return ok;
}

bool dcop_pydcop_table(dcop_pydcop *in, const char *name, const dcop_yaml *definition) {
    dcop_reader *reader = in->reader;
    columns table;
    table.in = in;
    table.count = 0;
    dcop_rows_start(reader);
    if (!read_columns(&table, name, definition)) {
        return false;
    }
    dcop_decimal unlisted;
    const dcop_yaml *fallback = dcop_yaml_get(definition, "default");
    if (fallback && !(dcop_pydcop_need(in, definition, name, "default", DCOP_YAML_SCALAR) &&
                      read_cost(reader, fallback, &unlisted))) {
        return false;
    }
    const dcop_yaml *rows = dcop_pydcop_need(in, definition, name, "values", DCOP_YAML_MAP);
    bool ok = rows;
    for (size_t i = 0; ok && i < rows->count; i++) {
        ok = read_row(&table, rows->keys[i], rows->items[i]);
    }
    reader->builder.line = definition->line;
    return ok &&
           dcop_rows_constrain(reader, name, dcop_rows_sparse(reader, fallback ? &unlisted : NULL));
}
