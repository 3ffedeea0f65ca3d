/* The file of --positions: turns its numbers into metres, and gives them to the problem's nodes. */
#include "formats/layout/sites.h"
#include "formats/reader.h"
#include "model/geometry.h"

#include <stdlib.h>
#include <string.h>

#define EARTH_RADIUS_METRES 6371008.8

static const dcop_unit *const degrees = &dcop_lengths[0], *const metres = &dcop_lengths[1];

/* How a file's numbers become metres. */
typedef struct {
    const dcop_unit *across, *up;
    bool latitude_first;
    dcop_point origin; /* in degrees */
} measure;

/* In metres, such nodes would crowd together far from the origin. They may be further apart if
 * they would be placed more finely than to the centimetre. */
static bool look_like_degrees(const dcop_layout *raw) {
    dcop_box box = dcop_box_around(raw);
    double x = fmax(-box.low.x, box.high.x), y = fmax(-box.low.y, box.high.y), far = fmax(x, y);
    double span = fmax(box.high.x - box.low.x, box.high.y - box.low.y);
    double step = span < 2 ? 0.5 : 0.01;
    bool fine = false;
    for (int i = 0; i < raw->node_count; i++) {
        dcop_point at = raw->positions[i];
        fine |= hypot(remainder(at.x, step), remainder(at.y, step)) > 1e-9;
    }
    return fine && span > 0 && span < fmax(2, far / 4) && far > 3 && far <= 360 && fmin(x, y) <= 90;
}

static bool choose_measure(const dcop_sites *sites, const char *setting, measure *how) {
    dcop_builder *builder = sites->builder;
    dcop_layout raw = {.node_count = (int)builder->positions.count,
                       .positions = builder->positions.items};
    const dcop_unit *const *stated = sites->units;
    const dcop_unit *usual = setting ? dcop_unit_named(dcop_lengths, setting) : metres;
    how->across = stated[0] ? stated[0] : usual;
    how->up = stated[2] ? stated[2] : how->across == degrees ? metres : usual;
    how->latitude_first = setting && strcmp(setting, "lat-lon") == 0 && !sites->has_axes;

    const char *degrees_as = sites->has_axes ? "deg, with x the longitude" : "lat-lon or lon-lat";
    if (!setting && !stated[0] && !stated[1] && look_like_degrees(&raw)) {
        return dcop_build_fail(builder,
                               "this looks like degrees, close together and far from the origin; "
                               "set position-unit=m, or position-unit=%s",
                               degrees_as);
    }
    if (how->across != (stated[1] ? stated[1] : usual) || (setting && how->across != usual)) {
        return dcop_build_fail(builder, "x and y need the same unit, in titles or position-unit");
    }
    if (!stated[2] && how->across != how->up && how->across != degrees && dcop_has_heights(&raw)) {
        return dcop_build_fail(builder, "the heights need a unit, as x and y have");
    }
    bool sets_order = setting && strchr(setting, '-');
    return how->across != degrees || sets_order != sites->has_axes || (stated[0] && sets_order) ||
           dcop_build_fail(builder,
                           "either column could be the latitude; title them lat and lon, or set "
                           "position-unit=%s",
                           degrees_as);
}

/* Degrees go through the azimuthal equidistant projection of a sphere, which gives metres east and
 * north of the first point. */
static dcop_point in_metres(dcop_builder *builder, measure *how, dcop_point at) {
    if (how->across != degrees) {
        return (dcop_point){at.x * how->across->factor, at.y * how->across->factor,
                            at.z * how->up->factor};
    }
    at = how->latitude_first ? (dcop_point){at.y, at.x, at.z} : at;
    if (fabs(at.y) > 90 || fabs(at.x) > 360) {
        dcop_build_error(builder, "there is no place at latitude %g, longitude %g", at.y, at.x);
    }
    if (isnan(how->origin.x)) {
        how->origin = at;
        dcop_build_note(builder, "the degrees in %s become metres from %.9g N, %.9g E",
                        builder->file, at.y, at.x);
    }
    double radians = M_PI / 180, turn = (at.x - how->origin.x) * radians;
    double from = how->origin.y * radians, to = at.y * radians;
    double east = cos(to) * sin(turn);
    double north = cos(from) * sin(to) - sin(from) * cos(to) * cos(turn);
    double sine = hypot(east, north);
    double cosine = sin(from) * sin(to) + cos(from) * cos(to) * cos(turn);
    double scale = sine > 0 ? EARTH_RADIUS_METRES * atan2(sine, cosine) / sine : 0;
    return (dcop_point){east * scale, north * scale, at.z * how->up->factor};
}

/* With no measure yet, the nodes take the file's own numbers. */
static bool place_nodes(const dcop_sites *sites, measure *how) {
    dcop_builder *builder = sites->builder;
    builder->positions.count = 0;
    for (size_t site = 0; site < sites->points.count && !builder->failed; site++) {
        dcop_node_id id = sites->ids->list.items[site];
        dcop_point at = sites->points.items[site];
        builder->line = id.line;
        if (id.node >= 0) {
            dcop_build_position(builder, id.node, how ? in_metres(builder, how, at) : at);
        }
    }
    builder->line = 0;
    return !builder->failed;
}

static bool keep_moves(const dcop_sites *sites, measure *how) {
    dcop_builder *builder = sites->builder;
    dcop_moves *kept = DCOP_NEW(&builder->arena, dcop_moves, 1);
    dcop_move *items = DCOP_NEW(&builder->arena, dcop_move, sites->moves.count);
    if (!kept || !items) {
        return dcop_build_fail_memory(builder);
    }
    *kept = (dcop_moves){.items = items, .fault = sites->move_fault};
    for (size_t i = 0; i < sites->moves.count; i++) {
        dcop_move move = sites->moves.items[i];
        /* A jump gives one coordinate. A projection needs both, so the start lends the other. */
        dcop_point start = sites->points.items[move.node], given = move.to;
        move.to = in_metres(builder, how,
                            (dcop_point){isnan(given.x) ? start.x : given.x,
                                         isnan(given.y) ? start.y : given.y, given.z});
        move.to.x = isnan(given.x) ? NAN : move.to.x;
        move.to.y = isnan(given.y) ? NAN : move.to.y;
        move.node = sites->ids->list.items[move.node].node;
        items[kept->count] = move;
        kept->count += move.node >= 0;
    }
    builder->moves = kept->count > 0 || kept->fault ? kept : NULL;
    return !builder->failed;
}

bool dcop_read_positions(dcop_reader *reader, char *text, dcop_ids *ids) {
    dcop_builder *builder = &reader->builder;
    dcop_sites sites = {.builder = builder, .arena = &reader->scratch, .ids = ids};
    measure how = {.origin = {NAN, NAN, NAN}};
    bool is_ns2 = strstr(text, "X_ ") || strstr(text, "X_\t");
    (is_ns2 ? dcop_read_ns2_sites : dcop_read_table_sites)(&sites, text);
    builder->line = 0;
    if (sites.points.count < builder->nodes.count) {
        dcop_build_error(builder, "the file has %zu nodes for %zu agents%s", sites.points.count,
                         builder->nodes.count,
                         builder->nodes.count > (size_t)builder->agent_count ? " and relays" : "");
    }
    bool ok = !builder->failed && dcop_ids_match(ids, builder, NULL) && place_nodes(&sites, NULL) &&
              choose_measure(&sites, reader->settings.position_unit, &how) &&
              place_nodes(&sites, &how) && keep_moves(&sites, &how);
    free(sites.points.items);
    free(sites.moves.items);
    return ok;
}
