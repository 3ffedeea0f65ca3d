#include "formats/layout/ns2.h"

#include "base/units.h"
#include "formats/text.h"

#include <math.h>
#include <string.h>

typedef struct {
    dcop_csv *table;
    dcop_builder *builder;
    dcop_names rows;
    bool moves, heights;
} scenario;

/* 'X', 'Y' or 'Z' if the line sets that coordinate, and otherwise 0. */
static char coordinate_set_by(const char *line) {
    const char *verb = *line == '$' ? dcop_skip_word(line) : "";
    const char *name = dcop_starts_with_word(verb, "set") ? dcop_skip_word(verb) : "";
    return (char)(*name && strchr("XYZ", *name) && dcop_starts_with_word(name + 1, "_") ? *name
                                                                                        : '\0');
}

bool dcop_is_ns2_scenario(const char *text) {
    for (; *(text = dcop_skip_space(text)); text = strchrnul(text, '\n')) {
        if (coordinate_set_by(text)) {
            return true;
        }
    }
    return false;
}

static bool read_command(scenario *in, char *line) {
    char coordinate = coordinate_set_by(line);
    if (!coordinate) {
        in->moves |= strstr(line, " at ") && (strstr(line, "setdest") || strstr(line, "set X_"));
        return true;
    }
    char *node = dcop_cut_word(&line),
         *value = dcop_trim(dcop_skip_word(dcop_skip_word(dcop_skip_space(line))));
    double metres;
    if (!dcop_parse_real(value, &metres)) {
        return dcop_build_fail(in->builder, "'%.60s' is not a number, and Tcl is never run", value);
    }
    if (coordinate == 'Z') {
        in->heights |= metres != 0;
        return true;
    }
    dcop_csv_row added = {in->builder->line, {node + 1}, {0, NAN, NAN}};
    if (dcop_names_find(&in->rows, node) < 0 &&
        !(dcop_names_put(&in->rows, node, (int)in->table->rows.count) &&
          DCOP_PUSH(&in->table->rows, added))) {
        return dcop_build_fail_memory(in->builder);
    }
    in->table->rows.items[dcop_names_find(&in->rows, node)].numbers[coordinate == 'X' ? 1 : 2] =
        metres;
    return true;
}

/* Semicolons separate commands, except within the quotes or braces of one that runs later. */
static bool read_line(scenario *in, char *line) {
    *strchrnul(line, '#') = '\0';
    bool ok = true;
    while (ok && line[strcspn(line, ";\"{")] == ';') {
        ok = read_command(in, dcop_skip_space(dcop_cut_at(&line, ';')));
    }
    return ok && read_command(in, dcop_skip_space(line));
}

bool dcop_read_ns2_positions(dcop_csv *table, dcop_builder *builder, char *text) {
    scenario in = {.table = table, .builder = builder};
    bool ok = true;
    builder->line = 0;
    for (char *line; ok && (line = dcop_cut_at(&text, '\n'));) {
        builder->line++;
        ok = read_line(&in, line);
    }
    dcop_names_free(&in.rows);
    for (size_t i = 0; ok && i < table->rows.count; i++) {
        const dcop_csv_row *row = &table->rows.items[i];
        builder->line = row->line;
        ok = !isnan(row->numbers[1] + row->numbers[2]) ||
             dcop_build_fail(builder, "'%s' needs both X_ and Y_", row->cells[0]);
    }
    return ok && (table->rows.count > 0 || dcop_build_fail(builder, "no line sets X_ or Y_")) &&
           (!in.moves ||
            dcop_build_note(builder, "the moves in %s are left out; the first positions count",
                            builder->file)) &&
           (!in.heights ||
            dcop_build_note(builder, "the heights in %s do not count", builder->file));
}
