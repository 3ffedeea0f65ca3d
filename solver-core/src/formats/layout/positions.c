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
        fine |= fabs(remainder(raw->positions[i].x, step)) +
                    fabs(remainder(raw->positions[i].y, step)) >
                1e-9;
    }
    return fine && span > 0 && span < fmax(2, far / 4) && far > 3 && far <= 360 && fmin(x, y) <= 90;
}

static bool choose_measure(const dcop_sites *sites, const char *setting, measure *how) {
    dcop_layout raw = {.node_count = (int)sites->points.count, .positions = sites->points.items};
    const dcop_unit *const *stated = sites->units,
                           *given = setting ? dcop_unit_named(dcop_lengths, setting) : NULL;
    const dcop_unit *usual = given ? given : metres;
    how->across = stated[0] ? stated[0] : usual;
    how->up = stated[2] ? stated[2] : how->across == degrees ? metres : usual;
    bool sets_order = given == degrees && strchr(setting, '-') && !(stated[0] && sites->has_axes);
    how->latitude_first = sets_order && strcmp(setting, "lat-lon") == 0;

    if (!given && !stated[0] && !stated[1] && look_like_degrees(&raw)) {
        return dcop_build_fail(
            sites->builder,
            "this looks like degrees, since the nodes are close together and far from the origin; "
            "say what it is with position-unit=m, or position-unit=%s",
            sites->has_axes ? "deg if x is the longitude"
                            : "lat-lon or lon-lat for degrees in that order");
    }
    if (how->across != (stated[1] ? stated[1] : usual) || (given && how->across != given)) {
        return dcop_build_fail(sites->builder,
                               "x and y need the same unit, in their titles or in position-unit");
    }
    if (!stated[2] && how->across != how->up && how->across != degrees && dcop_has_heights(&raw)) {
        return dcop_build_fail(sites->builder, "the heights need a unit, as x and y have");
    }
    return how->across != degrees || sets_order || sites->has_axes ||
           dcop_build_fail(sites->builder, "either column could be the latitude; title them lat "
                                           "and lon, or set position-unit=lat-lon or lon-lat");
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

static bool place_nodes(const dcop_sites *sites, measure *how) {
    dcop_builder *builder = sites->builder;
    if (sites->points.count < builder->nodes.count) {
        bool has_relays = builder->nodes.count > (size_t)builder->agent_count;
        return dcop_build_fail(builder, "the file has %zu nodes for %zu agents%s",
                               sites->points.count, builder->nodes.count,
                               has_relays ? " and relays" : "");
    }
    dcop_ids_match(sites->ids, builder, NULL);
    for (size_t site = 0; site < sites->points.count && !builder->failed; site++) {
        dcop_node_id id = sites->ids->list.items[site];
        builder->line = id.line;
        if (id.node >= 0) {
            dcop_build_position(builder, id.node,
                                in_metres(builder, how, sites->points.items[site]));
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
        move.to.x = isnan(how->latitude_first ? given.y : given.x) ? NAN : move.to.x;
        move.to.y = isnan(how->latitude_first ? given.x : given.y) ? NAN : move.to.y;
        move.node = sites->ids->list.items[move.node].node;
        items[kept->count] = move;
        kept->count += move.node >= 0;
    }
    builder->moves = kept->count > 0 || kept->fault ? kept : NULL;
    return !builder->failed;
}

bool dcop_read_positions(dcop_reader *reader, char *text, dcop_ids *ids) {
    dcop_sites sites = {.builder = &reader->builder, .arena = &reader->scratch, .ids = ids};
    measure how = {.origin = {NAN, NAN, NAN}};
    bool ok =
        (dcop_is_ns2_scenario(text) ? dcop_read_ns2_sites : dcop_read_table_sites)(&sites, text);
    reader->builder.line = 0;
    ok = ok && choose_measure(&sites, dcop_setting_text(reader->settings, "position-unit"), &how) &&
         place_nodes(&sites, &how) && keep_moves(&sites, &how);
    free(sites.points.items);
    free(sites.moves.items);
    return ok;
}
