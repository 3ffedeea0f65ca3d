/* The file of --links. */
#include "formats/layout/csv.h"
#include "formats/layout/nodes.h"
#include "formats/reader.h"

#include <stdlib.h>

typedef struct {
    DCOP_VECTOR(dcop_node_id) ids;
    dcop_names places;
} link_ends;

static bool gather_ends(dcop_builder *builder, const dcop_csv *csv, link_ends *ends) {
    for (size_t i = 0; i < 2 * csv->rows.count; i++) {
        const dcop_csv_row *row = &csv->rows.items[i / 2];
        const char *id = row->cells[i % 2];
        if (dcop_names_find(&ends->places, id) < 0 &&
            !(dcop_names_put(&ends->places, id, (int)ends->ids.count) &&
              DCOP_PUSH(&ends->ids, (dcop_node_id){id, row->line, -1}))) {
            return dcop_build_fail_memory(builder);
        }
    }
    return ends->ids.count > 0;
}

static bool add_link(dcop_builder *builder, const dcop_csv_row *row, const link_ends *ends) {
    int a = ends->ids.items[dcop_names_find(&ends->places, row->cells[0])].node;
    int b = ends->ids.items[dcop_names_find(&ends->places, row->cells[1])].node;
    builder->line = row->line;
    /* A full matrix lists each agent with itself, at no time. */
    return a < 0 || b < 0 || (a == b && row->numbers[2] == 0) ||
           dcop_build_link(builder, a, b, dcop_time_of_ms(row->numbers[2]));
}

bool dcop_read_links(dcop_builder *builder, char *text) {
    static const dcop_unit times[] = {{" ms msec millis milliseconds ", 1},
                                      {" s sec secs seconds ", 1e3},
                                      {" us usec microseconds ", 1e-3},
                                      {" ns nanoseconds ", 1e-6},
                                      {0}};
    static const char node[] = " agent node id name site host ";
    dcop_csv csv = {
        .header = "a,b,ms",
        .columns =
            {{{" a from source ", " src sender origin tx u i 1 "}, node, NULL, NULL},
             {{" b to target ", " dst dest destination receiver rx v j 2 "}, node, NULL, NULL},
             {{" ms ", " time delay latency ", " weight cost value w "},
              " time delay latency link mean avg average communication in ",
              times,
              NULL}},
        .first_number = 2,
        .ignored = "the others"};
    link_ends ends = {0};
    bool ok = dcop_csv_read(&csv, builder, text) && dcop_csv_numbers(&csv, builder) &&
              gather_ends(builder, &csv, &ends) &&
              dcop_match_nodes(builder, ends.ids.items, ends.ids.count, false);
    if (ok && !csv.titles[2]) {
        dcop_build_note(builder, "%s has no known header, so it is read as a,b,%s", builder->file,
                        csv.units[2] ? "time, in the unit that it names" : "ms");
    } else if (ok && dcop_title_rank(&csv.columns[2], csv.titles[2], &(const dcop_unit *){0}) > 0 &&
               !csv.units[2]) {
        dcop_build_note(builder, "the column '%s' of %s is read as milliseconds", csv.titles[2],
                        builder->file);
    }
    for (size_t i = 0; ok && i < csv.rows.count; i++) {
        ok = add_link(builder, &csv.rows.items[i], &ends);
    }
    free(csv.rows.items);
    free(ends.ids.items);
    dcop_names_free(&ends.places);
    builder->line = 0;
    return ok &&
           (builder->links.count > 0 || builder->nodes.count == 1 ||
            dcop_build_fail(builder, "no link joins two agents")) &&
           dcop_build_check_links(builder);
}
