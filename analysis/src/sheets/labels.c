#include "sheets/labels.h"

#include "base/units.h"
#include "formats/text.h"

#include <stdlib.h>
#include <string.h>

/* A setting, or a name, which may have several words. */
typedef struct {
    const char *start;
    int length;
    int key_length; /* up to a setting's value, and for a name its length */
} item;

static int by_text(const void *left, const void *right, void *column) {
    size_t a = *(const size_t *)left, b = *(const size_t *)right;
    int order = strcmp(dcop_label_at(column, a), dcop_label_at(column, b));
    return order ? order : (a > b) - (a < b);
}

size_t *dcop_first_alike(const dcop_grid *grid, const dcop_grid_column *column) {
    size_t *rows = DCOP_SCRATCH_NEW(grid->scratch, size_t, grid->rows);
    size_t *firsts = DCOP_SCRATCH_NEW(grid->scratch, size_t, grid->rows);
    for (size_t row = 0; row < grid->rows; row++) {
        rows[row] = row;
    }
    qsort_r(rows, grid->rows, sizeof *rows, by_text, (void *)column);
    for (size_t i = 0; i < grid->rows; i++) {
        bool repeats =
            i && strcmp(dcop_label_at(column, rows[i - 1]), dcop_label_at(column, rows[i])) == 0;
        firsts[rows[i]] = repeats ? firsts[rows[i - 1]] : rows[i];
    }
    return firsts;
}

static size_t count_distinct(const dcop_grid *grid, const dcop_grid_column *column) {
    size_t count = 0, *firsts = dcop_first_alike(grid, column);
    for (size_t row = 0; row < grid->rows; row++) {
        count += firsts[row] == row;
    }
    return count;
}

/* The first item in the text. Its length is 0 if there is none. */
static item item_in(const char *text) {
    const char *start = text + strspn(text, ", "), *end = start + strcspn(start, " ");
    while (!dcop_is_setting_at(start) && *end && end[-1] != ',' && !dcop_is_setting_at(end + 1)) {
        end += 1 + strcspn(end + 1, " ");
    }
    int length = (int)(end - start) - (end > start && end[-1] == ',');
    return (item){start, length, dcop_is_setting_at(start) ? (int)strcspn(start, "=") + 1 : length};
}

static item item_like(item wanted, const char *label) {
    item it = item_in(label);
    while (it.length && (it.key_length != wanted.key_length ||
                         strncmp(it.start, wanted.start, (size_t)it.key_length) != 0)) {
        it = item_in(it.start + it.length);
    }
    return it;
}

static const char *without(dcop_scratch *scratch, const char *label, item it) {
    const char *before = it.start, *after = it.start + it.length;
    /* Of the separators on its two sides a comma stays, but none at an end of the label. */
    if (before == label || (*after == ' ' && before - label > 1 && before[-2] == ',')) {
        after += strspn(after, ", ");
    } else {
        while (before > label && strchr(", ", before[-1])) {
            before--;
        }
    }
    return DCOP_SCRATCH_FORMAT(scratch, "%.*s%s", (int)(before - label), label, after);
}

typedef struct {
    dcop_grid_column rest;   /* the labels without the item */
    dcop_grid_column values; /* its values, with a null where a label lacks it */
    size_t found, emptied;
} parting;

static parting part(const dcop_grid *grid, const dcop_grid_column *column, item wanted) {
    dcop_scratch *scratch = grid->scratch;
    const char *key = DCOP_SCRATCH_FORMAT(scratch, "%.*s", wanted.key_length - 1, wanted.start);
    parting parts = {*column,
                     .values = {key, key, DCOP_SCRATCH_NEW(scratch, dcop_entry, grid->rows),
                                .is_numeric = true, .is_label = true, .is_setting = true}};
    parts.rest.entries = DCOP_SCRATCH_NEW(scratch, dcop_entry, grid->rows);
    for (size_t row = 0; row < grid->rows; row++) {
        const char *label = dcop_label_at(column, row);
        item it = item_like(wanted, label);
        parts.rest.entries[row].text = it.length ? without(scratch, label, it) : label;
        parts.emptied += !*parts.rest.entries[row].text;
        if (it.length) {
            const char *value = DCOP_SCRATCH_FORMAT(scratch, "%.*s", it.length - it.key_length,
                                                    it.start + it.key_length);
            parts.values.entries[row].text = value;
            parts.values.is_numeric &= dcop_parse_real(value, &(double){0});
            parts.found++;
        }
    }
    return parts;
}

/* Names the one label that lacks a setting, as a complete algorithm lacks the others' rounds. NULL
 * unless most rows have one value, and the labels stay distinct without it. */
static const char *lone_exception(const dcop_grid *grid, const dcop_grid_column *column,
                                  const parting *parts) {
    if (2 * parts->found <= grid->rows || count_distinct(grid, &parts->values) != 2 ||
        parts->emptied || count_distinct(grid, &parts->rest) != count_distinct(grid, column)) {
        return NULL;
    }
    const char *exception = NULL;
    for (size_t row = 0; row < grid->rows; row++) {
        if (!parts->values.entries[row].text) {
            if (exception && strcmp(exception, dcop_label_at(column, row)) != 0) {
                return NULL;
            }
            exception = dcop_label_at(column, row);
        }
    }
    return exception;
}

static const char *longest_label(const dcop_grid *grid, const dcop_grid_column *column) {
    const char *longest = "";
    for (size_t row = 0; row < grid->rows; row++) {
        const char *label = dcop_label_at(column, row);
        longest = strlen(label) > strlen(longest) ? label : longest;
    }
    return longest;
}

/* Takes out what all rows have, and adds the columns of settings at *end. Gives what they share. */
static const char *take_common(const dcop_grid *grid, dcop_grid_column *column,
                               dcop_grid_column **end) {
    /* The settings of an algorithm or a tree make rivals, and no conditions. */
    bool has_conditions = !dcop_is_among(column->name, "algorithm tree");
    const char *shared = "";
    item it = item_in(dcop_label_at(column, 0));
    /* A rival keeps its name, though all may have the same. */
    if (dcop_names_rivals(column)) {
        it = item_in(it.start + it.length);
    }
    for (; it.length; it = item_in(it.start + it.length)) {
        parting parts = part(grid, column, it);
        bool varies = count_distinct(grid, &parts.values) > 1;
        if (parts.found < grid->rows || (varies && !has_conditions) ||
            (!dcop_is_setting_at(it.start) && parts.emptied % grid->rows != 0)) {
            continue;
        }
        *column = parts.rest;
        if (varies) {
            *(*end)++ = parts.values;
        } else {
            shared = dcop_joined(grid->scratch, shared, dcop_is_setting_at(it.start) ? " " : ", ",
                                 DCOP_SCRATCH_FORMAT(grid->scratch, "%.*s", it.length, it.start));
        }
    }
    return shared;
}

static const char *take_nearly_common(const dcop_grid *grid, dcop_grid_column *column) {
    const char *shared = "";
    for (item it = item_in(longest_label(grid, column)); it.length;
         it = item_in(it.start + it.length)) {
        parting parts = part(grid, column, it);
        const char *exception =
            dcop_is_setting_at(it.start) ? lone_exception(grid, column, &parts) : NULL;
        if (exception && *exception) {
            *column = parts.rest;
            shared = dcop_joined(grid->scratch, shared, "; ",
                                 DCOP_SCRATCH_FORMAT(grid->scratch, "%.*s except for %s", it.length,
                                                     it.start, exception));
        }
    }
    return shared;
}

bool dcop_names_rivals(const dcop_grid_column *column) {
    return column->is_label && !column->is_setting &&
           dcop_is_among(column->name, "algorithm tree method");
}

/* A label that had only what all share stands beside others that add settings to it. */
static void name_emptied(const dcop_grid *grid, const dcop_grid_column *whole,
                         dcop_grid_column *rest) {
    for (size_t row = 0; row < grid->rows; row++) {
        if (*dcop_label_at(whole, row) && !*dcop_label_at(rest, row)) {
            rest->entries[row].text = "default";
        }
    }
}

const char *dcop_factor_labels(dcop_grid *grid) {
    dcop_scratch *scratch = grid->scratch;
    if (grid->rows == 0) {
        return "";
    }
    size_t most = grid->column_count;
    for (size_t i = 0; i < grid->column_count; i++) {
        most += strlen(dcop_label_at(&grid->columns[i], 0)); /* more than it has settings */
    }
    dcop_grid_column *columns = DCOP_SCRATCH_NEW(scratch, dcop_grid_column, most), *end = columns;
    const char *shared = "";
    for (size_t i = 0; i < grid->column_count; i++) {
        dcop_grid_column column = grid->columns[i], *place = end++;
        const char *own = "";
        if (column.is_label && !column.is_setting) {
            own = take_common(grid, &column, &end);
        } else if (column.is_label && count_distinct(grid, &column) == 1) {
            own = DCOP_SCRATCH_FORMAT(scratch, "%s=%s", column.name, dcop_label_at(&column, 0));
        }
        if (dcop_names_rivals(&column)) {
            own = dcop_joined(scratch, own, "; ", take_nearly_common(grid, &column));
        }
        bool is_constant = column.is_label && count_distinct(grid, &column) == 1;
        if (is_constant && dcop_names_rivals(&column)) {
            own = dcop_joined(scratch, dcop_label_at(&column, 0),
                              dcop_is_setting_at(own) ? " " : ", ", own);
        }
        shared = dcop_joined(scratch, shared, "; ", own);
        name_emptied(grid, &grid->columns[i], &column);
        *place = column;
        if (is_constant) {
            memmove(place, place + 1, (size_t)(--end - place) * sizeof *place);
        }
    }
    grid->columns = columns;
    grid->column_count = (size_t)(end - columns);
    return shared;
}
