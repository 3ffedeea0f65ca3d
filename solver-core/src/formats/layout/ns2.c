#include "formats/layout/ns2.h"

#include "base/units.h"
#include "formats/text.h"

#include <math.h>
#include <string.h>

typedef struct {
    dcop_csv *table;
    dcop_builder *builder;
    dcop_names rows;
    dcop_ns2_moves *moves;
    bool heights;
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

/* The node's row, which is added if it is new. -1 when memory runs out. */
static int find_row(scenario *in, char *node) {
    dcop_csv_row added = {in->builder->line, {node + 1}, {0, NAN, NAN}};
    if (dcop_names_find(&in->rows, node) < 0 &&
        !(dcop_names_put(&in->rows, node, (int)in->table->rows.count) &&
          DCOP_PUSH(&in->table->rows, added))) {
        return -1;
    }
    return dcop_names_find(&in->rows, node);
}

static bool cut_number(char **rest, double least, double most, double *number) {
    const char *word = dcop_cut_word(rest);
    return word && dcop_parse_real(word, number) && *number >= least && *number <= most;
}

static bool cut_metres(char **rest, double *metres) {
    return cut_number(rest, -DCOP_MOST_METRES, DCOP_MOST_METRES, metres);
}

/* Reads '$node setdest X Y SPEED', or a jump such as '$node set X_ 5'. Gives the fault, or NULL. */
static const char *read_action(char *action, dcop_move *move, char **node) {
    char coordinate = coordinate_set_by(action);
    *node = dcop_cut_word(&action);
    const char *verb = dcop_cut_word(&action);
    bool ok;
    if (coordinate) {
        dcop_cut_word(&action);
        ok = cut_metres(&action, coordinate == 'X' ? &move->to.x : &move->to.y);
    } else {
        ok = verb && strcmp(verb, "setdest") == 0 && cut_metres(&action, &move->to.x) &&
             cut_metres(&action, &move->to.y) &&
             cut_number(&action, 0, DCOP_MOST_METRES, &move->speed_mps);
    }
    return ok && **node == '$' && !dcop_cut_word(&action)
               ? NULL
               : "a move is '$node setdest X Y SPEED' or '$node set X_ METRES', in plain numbers "
                 "and with no speed below 0";
}

/* Reads '$ns at SECONDS "ACTION"'. A move that cannot be read must not spoil the positions. */
static bool read_move(scenario *in, char *line) {
    for (char *mark = line; (mark = strpbrk(mark, "\"{};\\"));) {
        *mark = ' ';
    }
    dcop_cut_word(&line);
    const char *verb = dcop_cut_word(&line);
    dcop_move move = {.to = {NAN, NAN, NAN}, .speed_mps = INFINITY};
    double seconds = 0;
    char *node = NULL;
    bool timed =
        verb && strcmp(verb, "at") == 0 && cut_number(&line, 0, DCOP_LATEST_MOVE_SECONDS, &seconds);
    const char *fault = timed && line
                            ? read_action(dcop_skip_space(line), &move, &node)
                            : "a move starts with '$ns at SECONDS', in a plain number from 0";
    if (!fault && dcop_names_find(&in->rows, node) < 0) {
        fault = "this node moves before any line has set its position";
    }
    if (!fault) {
        move.node = dcop_names_find(&in->rows, node);
        move.time = llround(seconds * DCOP_SECOND);
        return DCOP_PUSH(&in->moves->list, move) || dcop_build_fail_memory(in->builder);
    }
    if (!in->moves->fault) {
        in->moves->fault = dcop_arena_format(&in->builder->arena, "%s:%ld: %s", in->builder->file,
                                             in->builder->line, fault);
    }
    return in->moves->fault || dcop_build_fail_memory(in->builder);
}

static bool read_command(scenario *in, char *line) {
    char coordinate = coordinate_set_by(line);
    if (!coordinate) {
        bool moves = strstr(line, "setdest") || strstr(line, "X_") || strstr(line, "Y_");
        return !moves || !dcop_starts_with_word(dcop_skip_word(line), "at") || read_move(in, line);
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
    int row = find_row(in, node);
    if (row < 0) {
        return dcop_build_fail_memory(in->builder);
    }
    in->table->rows.items[row].numbers[coordinate == 'X' ? 1 : 2] = metres;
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

bool dcop_read_ns2_positions(dcop_csv *table, dcop_ns2_moves *moves, dcop_builder *builder,
                             char *text) {
    scenario in = {.table = table, .builder = builder, .moves = moves};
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
           ((moves->list.count == 0 && !moves->fault) ||
            dcop_build_note(builder,
                            "the moves in %s count only with mobility=file; otherwise the first "
                            "positions count",
                            builder->file)) &&
           (!in.heights ||
            dcop_build_note(builder, "the heights in %s do not count", builder->file));
}

bool dcop_keep_ns2_moves(dcop_builder *builder, const dcop_ns2_moves *moves,
                         const dcop_node_id *ids) {
    if (moves->list.count == 0 && !moves->fault) {
        return true;
    }
    dcop_moves *kept = DCOP_NEW(&builder->arena, dcop_moves, 1);
    dcop_move *items = DCOP_NEW(&builder->arena, dcop_move, moves->list.count + 1);
    if (!kept || !items) {
        return dcop_build_fail_memory(builder);
    }
    *kept = (dcop_moves){.items = items, .fault = moves->fault};
    for (size_t i = 0; i < moves->list.count; i++) {
        items[kept->count] = moves->list.items[i];
        items[kept->count].node = ids[moves->list.items[i].node].node;
        kept->count += items[kept->count].node >= 0;
    }
    builder->moves = kept;
    return true;
}
