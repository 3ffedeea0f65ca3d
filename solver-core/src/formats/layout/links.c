/* The file of --links. Only a column's title, or the file's shape, proves what it is. */
#include "base/map.h"
#include "formats/layout/csv.h"
#include "formats/layout/ids.h"
#include "formats/reader.h"

#include <stdlib.h>

enum { FROM, TO, TIME, CLOCK };
enum { ONE_WAY_TITLES, ROUND_TRIP_TITLES, WEIGHT_TITLES }; /* the ranks of the keys of the time */

static const dcop_unit times[] = {{" ms msec millis milliseconds ", 1},
                                  {" s sec secs seconds ", 1e3},
                                  {" us usec microseconds ", 1e-3},
                                  {" ns nanoseconds ", 1e-6},
                                  {0}};
static const char nodes[] = " agent node id name site host mote ";
static const char means[] = " link mean avg average median communication oneway in ";
static const dcop_column kinds[] = {
    {{" a from source ", " src sender origin tx u i 1 "}, nodes, NULL, NULL},
    {{" b to target ", " dst dest destination receiver rx v j 2 "}, nodes, NULL, NULL},
    {{" ms delay latency delaytime ",
      " rtt srtt rttmin ping pingtime roundtrip roundtriptime roundtripdelay roundtriplatency ",
      " weight "},
     means,
     times,
     NULL},
    {{" time zeit temps tiempo ", " timestamp t ts clock epoch date start end duration jitter "},
     means,
     times,
     NULL},
    {.others = NULL}};
static const char forms[] = "links are read from a table of a,b,ms, or such as src,dst,delay_s";

/* In a log, 'time' is when the row was written. It is a link's time only after the ends, and then
 * beside other columns only if it sometimes falls. No link takes as long as Unix's clock shows. */
static bool is_no_clock(const dcop_csv *csv, int place, int width) {
    bool falls = false;
    for (const dcop_csv_row *row = csv->rows.items + 1; row < csv->rows.items + csv->rows.count;
         row++) {
        falls |= dcop_csv_number(dcop_csv_cell(row, place)) <
                 dcop_csv_number(dcop_csv_cell(row - 1, place));
    }
    bool is_short = !(dcop_csv_number(dcop_csv_cell(csv->rows.items, place)) >= 1e9);
    return place > csv->columns[TO].place && (falls || (width == 3 && is_short));
}

static bool find_columns(dcop_csv *csv) {
    dcop_csv_column *columns = csv->columns, clock = columns[CLOCK];
    int width = csv->header.count > 0 ? csv->header.count : csv->rows.items[0].count;
    /* Three columns with no header, or under titles of another language, have the usual order. */
    if (width == 3 && dcop_csv_is_spare(csv, 0) && dcop_csv_is_spare(csv, 1)) {
        columns[FROM].place = 0;
        columns[TO].place = 1;
        columns[TIME].place = csv->header.count == 0 ? 2 : columns[TIME].place;
    } else if (columns[TIME].rank < 0) {
        columns[TIME].place = -1; /* a unit proves nothing among known words, as in uptime_s */
    }
    if (clock.rank == 0 && (columns[TIME].place < 0 || columns[TIME].rank == WEIGHT_TITLES)) {
        columns[TIME] =
            is_no_clock(csv, clock.place, width) ? clock : (dcop_csv_column){.place = -1};
    }
    columns[CLOCK].place = -1;
    if (columns[FROM].place < 0 || columns[TO].place < 0 || width < 3) {
        return dcop_build_fail(csv->builder,
                               "a header must name a link's two ends and its time; %s", forms);
    }
    if (columns[TIME].place < 0) {
        const char *title = dcop_csv_cell(&csv->header, clock.rank == 0 ? clock.place : width - 1);
        return dcop_build_fail(csv->builder,
                               "a link needs a time, and nothing shows that '%s' is one; %s", title,
                               forms);
    }
    const char *half = columns[TIME].rank == ROUND_TRIP_TITLES ? "half of the round trip in " : "";
    return (columns[TIME].rank == ONE_WAY_TITLES && columns[TIME].unit) ||
           dcop_build_note(csv->builder, "%scolumn %d of %s is read as a link's time%s", half,
                           columns[TIME].place + 1, csv->builder->file,
                           columns[TIME].unit ? "" : ", in ms");
}

/* `seen` has, for each direction, 1 more than its time. A link's second direction makes a mean. */
static bool add_link(dcop_builder *builder, int from, int to, dcop_time time, dcop_map *seen) {
    int64_t *there = time >= 0 && from != to ? dcop_map_entry(seen, dcop_pair(from, to)) : NULL;
    if (there && *there && *there != time + 1) {
        return dcop_build_fail(builder, "the link from '%s' to '%s' has had another time",
                               builder->nodes.items[from], builder->nodes.items[to]);
    }
    /* A full matrix lists each agent with itself, at no time. */
    return (from == to && time == 0) ||
           (dcop_build_link(builder, from, to, time) &&
            (there ? (*there = time + 1) : dcop_build_fail_memory(builder)));
}

static bool add_links(const dcop_csv *csv, const dcop_ids *ids, const int *ends) {
    dcop_builder *builder = csv->builder;
    const dcop_csv_column *columns = csv->columns;
    double factor = (columns[TIME].unit ? columns[TIME].unit->factor : 1) /
                    (columns[TIME].rank == ROUND_TRIP_TITLES ? 2 : 1);
    dcop_map seen = {0};
    for (size_t i = 0; i < csv->rows.count && !builder->failed; i++) {
        int from = ids->list.items[ends[2 * i]].node, to = ids->list.items[ends[2 * i + 1]].node;
        double ms = factor * dcop_csv_number(csv->rows.items[i].cells[columns[TIME].place]);
        builder->line = csv->rows.items[i].line;
        if (from >= 0 && to >= 0) {
            add_link(builder, from, to, dcop_time_of_ms(ms), &seen);
        }
    }
    bool differ = false;
    for (size_t i = 0; i < builder->links.count; i++) {
        dcop_link *link = &builder->links.items[i];
        const int64_t *there = dcop_map_find(&seen, dcop_pair(link->a, link->b)),
                      *back = dcop_map_find(&seen, dcop_pair(link->b, link->a));
        differ |= there && back && *there != *back;
        link->time = there && back ? (*there + *back) / 2 - 1 : link->time;
    }
    dcop_map_free(&seen);
    return !builder->failed &&
           (!differ || dcop_build_note(builder, "%s has two times for a link; their mean counts",
                                       builder->file));
}

bool dcop_read_links(dcop_reader *reader, char *text, dcop_ids *placed) {
    dcop_builder *builder = &reader->builder;
    dcop_csv csv = {builder, kinds, 1, forms, .arena = &reader->scratch};
    dcop_ids ids = {0};
    bool ok = dcop_csv_read(&csv, text) && dcop_csv_find_columns(&csv, TIME, 1) &&
              find_columns(&csv) && dcop_csv_check(&csv, TIME, CLOCK);
    int *ends = DCOP_NEW(csv.arena, int, 2 * csv.rows.count); /* places among the ids */
    ok = ok && (ends || dcop_build_fail_memory(builder));
    for (size_t i = 0; ok && i < 2 * csv.rows.count; i++) {
        const dcop_csv_row *row = &csv.rows.items[i / 2];
        builder->line = row->line;
        ok = (ends[i] = dcop_ids_add(&ids, builder, row->cells[csv.columns[i % 2].place])) >= 0;
    }
    ok = ok && dcop_ids_match(&ids, builder, placed) && add_links(&csv, &ids, ends);
    free(csv.rows.items);
    dcop_ids_free(&ids);
    builder->line = 0;
    return ok && (builder->links.count > 0 || builder->nodes.count == 1 ||
                  dcop_build_fail(builder, "no link joins two agents"));
}
