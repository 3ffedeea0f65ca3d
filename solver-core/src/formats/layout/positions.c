/* The file of --positions: a table in metres or in degrees, or an ns-2 scenario. */
#include "formats/layout/nodes.h"
#include "formats/layout/ns2.h"
#include "formats/reader.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { ID, X, Y };
enum { PLANE_TITLES, DEGREE_TITLES }; /* the ranks of the keys of x and y */

#define EARTH_RADIUS_METRES 6371008.8

static const dcop_unit lengths[] = {{" deg degree degrees dd degn dege ", 1},
                                    {" m metre metres meter meters ", 1},
                                    {" km kilometres kilometers ", 1e3},
                                    {" cm ", 1e-2},
                                    {" mm ", 1e-3},
                                    {" ft feet ", 0.3048},
                                    {" yd yards ", 0.9144},
                                    {" mi miles ", 1609.344},
                                    {0}};
static const dcop_unit *const degrees = &lengths[0];

static dcop_csv positions_table(void) {
    static const char place[] = " pos position coord coordinate coordinates loc location node "
                                "agent sensor site gps utm axis in ";
    return (dcop_csv){.header = "agent,x,y",
                      .columns = {{{" agent agents ", " name node id ",
                                    " label mote sensor station site host device no index idx "},
                                   " name id node number no ",
                                   NULL,
                                   NULL},
                                  {{" x east easting ", " lon lng long longitude "},
                                   place,
                                   lengths,
                                   " lon lng long longitude longitud longitudine "},
                                  {{" y north northing ", " lat latitude "},
                                   place,
                                   lengths,
                                   " lat latitude latitud latitudine "}},
                      .first_number = X,
                      .ids_optional = true,
                      .ignored = "heights and the others"};
}

/* Three numbers with no header are an id, x and y, or else x, y and a height. Ids are whole and
 * close together, or are the agents' names. */
static bool settle_three_numbers(dcop_csv *table, dcop_builder *builder) {
    double least = INFINITY, most = -INFINITY;
    bool whole = true, named = true, level = true;
    for (size_t i = 0; i < table->rows.count; i++) {
        const dcop_csv_row *row = &table->rows.items[i];
        char *end;
        double first = strtod(row->cells[ID], &end);
        if (end == row->cells[ID] || (*end && *end != ',')) {
            return true;
        }
        whole &= !*end && first == floor(first) && first >= 0;
        named &= dcop_names_find(&builder->node_names, row->cells[ID]) >= 0;
        level &= strcmp(row->cells[Y], table->rows.items[0].cells[Y]) == 0;
        least = fmin(least, first);
        most = fmax(most, first);
    }
    if (named || (whole && most - least < 2 * (double)table->rows.count)) {
        return true;
    }
    if (whole && !level) {
        builder->line = table->rows.items[0].line;
        return dcop_build_fail(builder,
                               "the columns may be id,x,y or x,y,z; say which in a header");
    }
    for (size_t i = 0; i < table->rows.count; i++) {
        char **cells = table->rows.items[i].cells;
        cells[Y] = cells[X];
        cells[X] = cells[ID];
        cells[ID] = NULL;
    }
    return dcop_build_note(
        builder, "the third column of %s is taken for heights, which do not count", builder->file);
}

/* In metres, such nodes would crowd within two metres, well away from the origin. */
static bool look_like_degrees(const dcop_csv *table) {
    dcop_point least = {INFINITY, INFINITY, 0}, most = {-INFINITY, -INFINITY, 0};
    bool fine = false;
    for (size_t i = 0; i < table->rows.count; i++) {
        double x = table->rows.items[i].numbers[X], y = table->rows.items[i].numbers[Y];
        least = (dcop_point){fmin(least.x, x), fmin(least.y, y), 0};
        most = (dcop_point){fmax(most.x, x), fmax(most.y, y), 0};
        fine |= fabs(remainder(x, 0.5)) + fabs(remainder(y, 0.5)) > 0;
    }
    double x = fmax(-least.x, most.x), y = fmax(-least.y, most.y);
    return fine && most.x - least.x < 2 && most.y - least.y < 2 && fmax(x, y) > 3 &&
           fmax(x, y) <= 180 && fmin(x, y) <= 90;
}

/* With no header, latitude comes first unless it cannot. This puts longitude first. */
static void assume_degrees(dcop_csv *table, dcop_builder *builder) {
    bool latitude_first = true;
    for (size_t i = 0; i < table->rows.count; i++) {
        latitude_first &= fabs(table->rows.items[i].numbers[X]) <= 90;
    }
    for (size_t i = 0; latitude_first && i < table->rows.count; i++) {
        double *numbers = table->rows.items[i].numbers, latitude = numbers[X];
        numbers[X] = numbers[Y];
        numbers[Y] = latitude;
    }
    dcop_build_note(builder,
                    "%s has no known header, and its numbers look like degrees, so it is read as "
                    "%s; a header of x,y, lat,lon or lon,lat would settle that",
                    builder->file, latitude_first ? "latitude, longitude" : "longitude, latitude");
}

static bool is_in_degrees(const dcop_csv *table, int column) {
    return table->units[column] == degrees ||
           dcop_title_rank(&table->columns[column], table->titles[column],
                           &(const dcop_unit *){0}) >= DEGREE_TITLES;
}

static bool choose_measure(dcop_csv *table, dcop_builder *builder, bool *in_degrees) {
    if (!table->titles[X]) {
        *in_degrees = table->units[X] ? table->units[X] == degrees : look_like_degrees(table);
        if (*in_degrees) {
            assume_degrees(table, builder);
            return true;
        }
        return dcop_build_note(builder, "%s has no known header, so it is read as %sx,y in %s",
                               builder->file, table->rows.items[0].cells[ID] ? "agent," : "",
                               table->units[X] ? "the units that it names"
                                               : "metres; degrees need a header of lat,lon");
    }
    *in_degrees = is_in_degrees(table, X);
    builder->line = 0;
    if (*in_degrees != is_in_degrees(table, Y)) {
        return dcop_build_fail(builder, "of '%s' and '%s', only one is in degrees",
                               table->titles[X], table->titles[Y]);
    }
    return *in_degrees || table->units[X] || !look_like_degrees(table) ||
           dcop_build_note(
               builder,
               "%s is read in metres, but looks like degrees; if so, title its columns lon and lat",
               builder->file);
}

/* The azimuthal equidistant projection of a sphere: metres east and north of the origin. */
static dcop_point project(dcop_point origin, dcop_point place) {
    double radians = M_PI / 180, turn = (place.x - origin.x) * radians;
    double from = origin.y * radians, to = place.y * radians;
    double east = cos(to) * sin(turn),
           north = cos(from) * sin(to) - sin(from) * cos(to) * cos(turn);
    double sine = hypot(east, north),
           cosine = sin(from) * sin(to) + cos(from) * cos(to) * cos(turn);
    double scale = sine > 0 ? EARTH_RADIUS_METRES * atan2(sine, cosine) / sine : 0;
    return (dcop_point){east * scale, north * scale, 0};
}

static bool place_nodes(dcop_builder *builder, const dcop_csv *table, const dcop_node_id *ids,
                        bool in_degrees) {
    dcop_point origin = {NAN, NAN, 0};
    for (size_t i = 0; i < table->rows.count; i++) {
        if (ids[i].node < 0) {
            continue;
        }
        dcop_point at = {table->rows.items[i].numbers[X], table->rows.items[i].numbers[Y], 0};
        builder->line = ids[i].line;
        if (in_degrees && (fabs(at.y) > 90 || fabs(at.x) > 360)) {
            return dcop_build_fail(builder, "there is no place at latitude %g, longitude %g", at.y,
                                   at.x);
        }
        if (in_degrees && isnan(origin.x)) {
            origin = at;
            dcop_build_note(builder, "the degrees in %s become metres east and north of '%s'",
                            builder->file, builder->nodes.items[ids[i].node]);
        }
        if (!dcop_build_position(builder, ids[i].node, in_degrees ? project(origin, at) : at)) {
            return false;
        }
    }
    builder->line = 0;
    for (size_t node = 0; node < builder->nodes.count; node++) {
        if (node >= builder->positions.count || isnan(builder->positions.items[node].x)) {
            return dcop_build_fail(builder, "'%s' has no position", builder->nodes.items[node]);
        }
    }
    return true;
}

static bool find_nodes(dcop_builder *builder, const dcop_csv *table, dcop_node_id *ids) {
    size_t count = table->rows.count, nodes = builder->nodes.count;
    dcop_names seen = {0};
    for (size_t i = 0; i < count && !builder->failed; i++) {
        const dcop_csv_row *row = &table->rows.items[i];
        ids[i] = (dcop_node_id){row->cells[ID], row->line, i < nodes ? (int)i : -1};
        builder->line = row->line;
        if (ids[i].text && dcop_names_find(&seen, ids[i].text) >= 0) {
            dcop_build_error(builder, "'%s' is given a position twice", ids[i].text);
        } else if (ids[i].text && !dcop_names_put(&seen, ids[i].text, 0)) {
            dcop_build_memory_error(builder);
        }
    }
    dcop_names_free(&seen);
    if (builder->failed || ids[0].text) {
        return !builder->failed && dcop_match_nodes(builder, ids, count, true);
    }
    return dcop_build_note(builder, "%s names no agents, so its rows go to them in their order%s",
                           builder->file,
                           count > nodes ? ", and the further rows are left out" : "");
}

static bool read_table(dcop_csv *table, dcop_ns2_moves *moves, dcop_builder *builder, char *text,
                       bool *in_degrees) {
    *in_degrees = false;
    if (dcop_is_ns2_scenario(text)) {
        return dcop_read_ns2_positions(table, moves, builder, text);
    }
    return dcop_csv_read(table, builder, text) &&
           (table->titles[X] || table->width != 3 || settle_three_numbers(table, builder)) &&
           dcop_csv_numbers(table, builder) && choose_measure(table, builder, in_degrees);
}

bool dcop_has_bare_degrees(char *text) {
    dcop_csv table = positions_table();
    dcop_builder builder = {.error = &(dcop_error){0}, .file = ""};
    bool found = dcop_csv_read(&table, &builder, text) && !table.titles[X] &&
                 dcop_csv_numbers(&table, &builder) && look_like_degrees(&table);
    free(table.rows.items);
    builder.failed = true; /* so that finishing only frees its notes */
    dcop_build_finish(&builder, 0);
    return found;
}

bool dcop_read_positions(dcop_builder *builder, char *text) {
    dcop_csv table = positions_table();
    dcop_ns2_moves moves = {0};
    bool in_degrees, ok = read_table(&table, &moves, builder, text, &in_degrees);
    dcop_node_id *ids = calloc(table.rows.count + 1, sizeof *ids);
    ok = ok && (ids || dcop_build_fail_memory(builder)) && find_nodes(builder, &table, ids) &&
         place_nodes(builder, &table, ids, in_degrees) && dcop_keep_ns2_moves(builder, &moves, ids);
    free(moves.list.items);
    free(ids);
    free(table.rows.items);
    return ok;
}
