/* The positions and moves in an ns-2 scenario or script: lines such as "$node_(3) set X_ 150.0" and
 * '$ns_ at 2.0 "$node_(3) setdest 80 90 1.5"'. */
#include "formats/layout/sites.h"

#include "base/units.h"
#include "formats/text.h"

#include <math.h>
#include <string.h>

/* The coordinate of the point that the command sets, or NULL. */
static double *coordinate_set_by(const char *command, dcop_point *point) {
    const char *verb = *command == '$' ? dcop_skip_word(command) : "";
    const char *name = dcop_starts_with_word(verb, "set") ? dcop_skip_word(verb) : "";
    if (!*name || !dcop_starts_with_word(name + 1, "_")) {
        return NULL;
    }
    return *name == 'X' ? &point->x : *name == 'Y' ? &point->y : *name == 'Z' ? &point->z : NULL;
}

static bool cut_number(char **rest, double *number) {
    const char *word = dcop_cut_word(rest);
    return word && dcop_parse_real(word, number) && fabs(*number) <= DCOP_MOST_METRES;
}

/* Reads '$node setdest X Y SPEED', perhaps with Z before SPEED, or a jump: '$node set X_ 5'. */
static bool read_action(char *action, dcop_move *move, char **node) {
    double *coordinate = coordinate_set_by(action, &move->to);
    *node = dcop_cut_word(&action);
    const char *verb = dcop_cut_word(&action);
    bool ok = coordinate
                  ? dcop_cut_word(&action) && cut_number(&action, coordinate)
                  : verb && strcmp(verb, "setdest") == 0 && cut_number(&action, &move->to.x) &&
                        cut_number(&action, &move->to.y) &&
                        (dcop_count_words(action) < 2 || cut_number(&action, &move->to.z)) &&
                        cut_number(&action, &move->speed_mps);
    return ok && move->speed_mps >= 0 && **node == '$' && !dcop_cut_word(&action);
}

/* Reads '$ns at SECONDS "ACTION"'. A move that cannot be read must not spoil the positions. */
static bool read_move(dcop_sites *sites, char *line) {
    dcop_builder *builder = sites->builder;
    for (char *mark = line; (mark = strpbrk(mark, "\"{};\\"));) {
        *mark = ' ';
    }
    line = dcop_skip_word(dcop_skip_word(line));
    dcop_move move = {.to = {NAN, NAN, NAN}, .speed_mps = INFINITY};
    double seconds;
    char *node;
    const char *fault = "this node moves before any line has set its position";
    if (!cut_number(&line, &seconds) || seconds < 0 || seconds > DCOP_LATEST_MOVE_SECONDS) {
        fault = "a move starts with '$ns at SECONDS', in a plain number from 0 to 1e9";
    } else if (!read_action(dcop_skip_space(line), &move, &node)) {
        fault = "a move is '$node setdest X Y SPEED', '$node setdest X Y Z SPEED' or '$node set X_ "
                "METRES', in plain numbers and with no speed below 0";
    } else if ((move.node = dcop_names_find(&sites->ids->places, node + 1)) >= 0) {
        move.time = llround(seconds * DCOP_SECOND);
        return DCOP_PUSH(&sites->moves, move) || dcop_build_fail_memory(builder);
    }
    if (!sites->move_fault) {
        sites->move_fault =
            dcop_arena_format(&builder->arena, "%s:%ld: %s", builder->file, builder->line, fault);
    }
    return sites->move_fault || dcop_build_fail_memory(builder);
}

static bool read_command(dcop_sites *sites, char *command) {
    if (!coordinate_set_by(command, &(dcop_point){0})) {
        bool moves = strstr(command, "setdest") || strstr(command, "X_") || strstr(command, "Y_") ||
                     strstr(command, "Z_");
        return !moves || !dcop_starts_with_word(dcop_skip_word(command), "at") ||
               read_move(sites, command);
    }
    size_t length = strcspn(command, " \t");
    const char *id = dcop_arena_format(sites->arena, "%.*s", (int)length - 1, command + 1);
    int site = id ? dcop_ids_add(sites->ids, sites->builder, id) : -1;
    if (site < 0 || ((size_t)site == sites->points.count &&
                     !DCOP_PUSH(&sites->points, (dcop_point){NAN, NAN, 0}))) {
        return dcop_build_fail_memory(sites->builder);
    }
    const char *value = dcop_trim(dcop_skip_word(dcop_skip_word(dcop_skip_word(command))));
    return dcop_parse_real(value, coordinate_set_by(command, &sites->points.items[site])) ||
           dcop_build_fail(sites->builder, "'%.60s' is not a number, and Tcl is never run", value);
}

bool dcop_read_ns2_sites(dcop_sites *sites, char *text) {
    dcop_builder *builder = sites->builder;
    bool ok = sites->has_axes = true;
    builder->line = 0;
    for (char *line; ok && (line = dcop_cut_at(&text, '\n'));) {
        builder->line++;
        *strchrnul(line, '#') = '\0';
        /* Semicolons separate commands, except within the quotes or braces of a later one. */
        while (ok && line[strcspn(line, ";\"{")] == ';') {
            ok = read_command(sites, dcop_skip_space(dcop_cut_at(&line, ';')));
        }
        ok = ok && read_command(sites, dcop_skip_space(line));
    }
    for (size_t i = 0; ok && i < sites->points.count; i++) {
        builder->line = sites->ids->list.items[i].line;
        ok = !isnan(sites->points.items[i].x + sites->points.items[i].y) ||
             dcop_build_fail(builder, "'%s' needs both X_ and Y_", sites->ids->list.items[i].text);
    }
    return ok;
}
