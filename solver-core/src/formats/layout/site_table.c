/* A table of positions. Only a column's title, or the file's shape, proves what it is. */
#include "formats/layout/csv.h"
#include "formats/layout/sites.h"
#include "formats/text.h"

#include <fnmatch.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { ID, X, Y, Z, CLOCK };

#define NODES " node agent sensor site mote device station stop vehicle robot drone uav "
#define HEADERS "agent,x,y or agent,x,y,z or agent,lat,lon"

const dcop_unit dcop_lengths[] = {{" deg degree degrees dd degn dege lat-lon lon-lat ", 1},
                                  {" m metre metres meter meters ", 1},
                                  {" km kilometres kilometers ", 1e3},
                                  {" cm ", 1e-2},
                                  {" mm ", 1e-3},
                                  {" in inches ", 0.0254},
                                  {" ft feet ", 0.3048},
                                  {" yd yards ", 0.9144},
                                  {" mi miles ", 1609.344},
                                  {0}};
static const char places[] = NODES "pos position coord coordinate coordinates loc location gps utm "
                                   "geo wgs84 decimal axis antenna agl amsl msl relative in ";
static const dcop_column kinds[] = {
    {{" agent agents ", " name node id ", " label mote sensor station site host device robot no "},
     .others = NODES "name id number no "},
    {{" x east easting ", " lon lng long longitude longitud "}, places, dcop_lengths, "longitude"},
    {{" y north northing ", " lat latitude latitud "}, places, dcop_lengths, "latitude"},
    {{" z ", " height altitude alt elevation elev ele up "}, places, dcop_lengths + 1, NULL},
    {{" time timestamp timestep t ts step frame date "}, " time sim in s ms ", NULL, NULL},
    {.others = NULL}};
static const char forms[] =
    "positions are read from a table of " HEADERS
    ", from TSPLIB, and from ns-2's movement files: export those of BonnMotion or SUMO for ns-2";

/* What the cells at one place in the rows are like. */
typedef struct {
    double span;
    bool whole, empty;
    bool are_ids;     /* words, the nodes' names, or whole numbers with few gaps */
    bool rises, even; /* they never fall; they start at 0 or go in equal steps */
} shape;

static shape shape_at(const dcop_csv *csv, int place) {
    double first = dcop_csv_number(dcop_csv_cell(csv->rows.items, place));
    double count = (double)csv->rows.count;
    double least = first, most = first, step = 0;
    shape found = {.whole = true, .empty = true, .are_ids = true, .rises = count > 1, .even = true};
    for (size_t i = 0; i < csv->rows.count; i++) {
        const char *cell = dcop_csv_cell(&csv->rows.items[i], place);
        double number = dcop_csv_number(cell);
        step = i == 1 ? number - first : step;
        found.empty &= !*cell;
        found.whole &= number == floor(number) && number >= 0;
        found.are_ids &= isnan(number) || dcop_names_find(&csv->builder->node_names, cell) >= 0;
        found.rises &= number >= most;
        found.even &= first == 0 || fabs(number - first - (double)i * step) < 1e-6;
        least = fmin(least, number);
        most = fmax(most, number);
    }
    found.span = most - least;
    found.are_ids |= found.whole && most - least >= count - 1 && most - least < 2 * count;
    return found;
}

/* With no header, the rows are x,y or x,y,z, perhaps after an id. */
static bool place_by_shape(dcop_csv *csv) {
    const dcop_csv_row *row = csv->rows.items;
    bool has_ids = row->count >= 4 || (row->count == 3 && shape_at(csv, 0).are_ids);
    bool has_heights = row->count - has_ids == 3;
    if (row->count > 4) {
        return dcop_build_fail(csv->builder, "so many columns need a header; %s", forms);
    }
    if (csv->rows.count > csv->builder->nodes.count && !has_ids &&
        strcmp(row->cells[0], "0") == 0 && strcmp(row->cells[1], "1") == 0) {
        return dcop_build_fail(csv->builder, "0,1 may be pandas' header; write x,y as line 1");
    }
    shape x = shape_at(csv, has_ids), last = shape_at(csv, row->count - 1);
    bool may_be_clock = x.rises && (x.even || x.span < shape_at(csv, has_ids + 1).span / 10);
    if (has_heights && last.span > 0 && (may_be_clock || (!has_ids && (x.whole || last.are_ids)))) {
        return dcop_build_fail(csv->builder, "the columns may be %s; say which in a header; %s",
                               has_ids ? "id,x,y,z or id,time,x,y" : "x,y,z, or hold ids or times",
                               forms);
    }
    for (int place = 0; place < row->count; place++) {
        csv->columns[place + !has_ids].place = place;
    }
    return dcop_build_note(csv->builder, "%s has no header, so it is read as %sx,y%s",
                           csv->builder->file, has_ids ? "agent," : "", has_heights ? ",z" : "");
}

/* Leaving out a column with such a title would change distances. */
static const char doubtful[] = "@(?(*[!a-z])@(alt|agl|lon|lng)?([!a-z]*)|*@(height|altitud|elevat|"
                               "longitud|höhe)*|x|z[ _]*|down|depth*|ns|ew|hemi*)";

static bool place_by_titles(dcop_csv *csv) {
    dcop_csv_column *columns = csv->columns;
    if (columns[X].place < 0 || columns[Y].place < 0) {
        return dcop_build_fail(csv->builder, "no title says which are x and y; write " HEADERS);
    }
    for (int axis = X; axis <= Y; axis++) { /* every title but the first is one of degrees */
        columns[axis].unit =
            columns[axis].rank > 0 && !columns[axis].unit ? dcop_lengths : columns[axis].unit;
    }
    /* The nodes' names are the ids, unless a title says that they are something else. */
    for (int place = 0; place < csv->header.count; place++) {
        const char *title = csv->header.cells[place], *cell = dcop_csv_cell(csv->rows.items, place);
        if (dcop_csv_is_spare(csv, place) &&
            !fnmatch(doubtful, title, FNM_EXTMATCH | FNM_CASEFOLD)) {
            return dcop_build_fail(csv->builder,
                                   "'%s' may be a coordinate; title it z, or delete it", title);
        }
        if (isnan(dcop_csv_number(cell)) && dcop_names_find(&csv->builder->node_names, cell) >= 0 &&
            (columns[ID].place < 0 ||
             dcop_title_rank(kinds, title, &(const dcop_unit *){0}) >= 0)) {
            columns[ID].place = place;
        }
    }
    columns[Z].place = shape_at(csv, columns[Z].place).empty ? -1 : columns[Z].place;
    if (columns[ID].place >= 0 || (!dcop_csv_is_spare(csv, 0) && columns[CLOCK].place < 0)) {
        return true;
    }
    columns[ID].place = dcop_csv_is_spare(csv, 0) && shape_at(csv, 0).are_ids ? 0 : -1;
    return columns[ID].place == 0 ||
           dcop_build_fail(csv->builder, "no title says which are the ids; write 'id'");
}

/* TSPLIB's coordinates get a header in place of all above them, and lose what follows them. Gives
 * whether they are GEO, in which 16.47 is 16 degrees and 47 minutes. */
static bool give_tsplib_a_header(char *text, char *section) {
    const char *type = strstr(text, "EDGE_WEIGHT_TYPE");
    type = type ? type + strspn(type, "EDGE_WEIGHT_TYPE") : "";
    type += strspn(type, " \t:");
    bool in_minutes = dcop_starts_with_word(type, "GEO");
    char *row = dcop_skip_word(section);
    const char *header = dcop_starts_with(type, "GEO") ? "id lat lon"
                         : dcop_count_words(row) == 4  ? "id x y z"
                                                       : "id x y";
    for (char *c = text; c < row; c++) {
        *c = (char)(*c == '\n' ? '\n' : c >= section && *header ? *header++ : ' ');
    }
    while (dcop_is_digit(*row)) {
        row = dcop_skip_space(strchrnul(row, '\n'));
    }
    *row = '\0';
    return in_minutes;
}

/* A row with no id is the next node's. Where the rows have times, a node may come again. */
static bool add_site(dcop_sites *sites, const dcop_csv *csv, const dcop_csv_row *row,
                     bool in_minutes) {
    dcop_builder *builder = sites->builder;
    size_t next = sites->points.count;
    double at[Z + 1] = {0};
    for (int axis = X; axis <= Z && csv->columns[axis].place >= 0; axis++) {
        double number = dcop_csv_number(row->cells[csv->columns[axis].place]);
        at[axis] = in_minutes ? trunc(number) + (number - trunc(number)) * 100 / 60 : number;
    }
    const char *id = csv->columns[ID].place >= 0 ? row->cells[csv->columns[ID].place]
                     : next < builder->nodes.count
                         ? builder->nodes.items[next]
                         : dcop_arena_format(csv->arena, "line %ld", row->line);
    builder->line = row->line;
    int site = id ? dcop_ids_add(sites->ids, builder, id) : -1;
    if (site >= 0 && (size_t)site < next) {
        return csv->columns[CLOCK].place >= 0 ||
               dcop_build_fail(builder, "'%s' is given a position twice", id);
    }
    return (site >= 0 && DCOP_PUSH(&sites->points, (dcop_point){at[X], at[Y], at[Z]})) ||
           dcop_build_fail_memory(builder);
}

bool dcop_read_table_sites(dcop_sites *sites, char *text) {
    dcop_builder *builder = sites->builder;
    dcop_csv csv = {builder, kinds, 2, forms, .arena = sites->arena};
    char *section = strstr(text, "NODE_COORD_SECTION");
    bool in_minutes = section && give_tsplib_a_header(text, section);
    bool ok = dcop_csv_read(&csv, text) && dcop_csv_find_columns(&csv, X, 2) &&
              (csv.header.count > 0 ? place_by_titles : place_by_shape)(&csv) &&
              dcop_csv_check(&csv, X, CLOCK);
    for (size_t i = 0; ok && i < csv.rows.count; i++) {
        ok = add_site(sites, &csv, &csv.rows.items[i], in_minutes);
    }
    for (int axis = X; axis <= Z; axis++) {
        sites->units[axis - X] = csv.columns[axis].unit;
    }
    sites->has_axes = csv.columns[X].rank >= 0;
    free(csv.rows.items);
    if (ok && csv.columns[ID].place < 0) {
        dcop_build_note(builder, "%s names no agents, so its rows go in order", builder->file);
    } else if (ok && sites->points.count < csv.rows.count) {
        dcop_build_note(builder,
                        "in %s, a node's first row counts, and its later ones are left out",
                        builder->file);
    }
    return !builder->failed;
}
