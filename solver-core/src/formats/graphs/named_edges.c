#include "formats/graphs/named_edges.h"

#include "formats/graphs/colouring.h"
#include "formats/layout/csv.h"

#include <stdlib.h>
#include <string.h>

static int find_vertex(dcop_colouring *graph, const char *name) {
    const dcop_names *names = &graph->reader->builder.variable_names;
    bool known = dcop_names_find(names, name) >= 0 || dcop_colouring_named_vertex(graph, name);
    return known ? dcop_names_find(names, name) : -1;
}

static bool add_edge(dcop_colouring *graph, const dcop_csv_row *header, const dcop_csv_row *row,
                     const int places[2]) {
    const char *from = dcop_csv_cell(row, places[0]), *to = dcop_csv_cell(row, places[1]);
    graph->reader->builder.line = row->line;
    if (!*from || !*to || row->count > header->count) {
        return dcop_read_fail(graph->reader,
                              "an edge needs both ends, and no more cells than the header has");
    }
    if (strcmp(from, dcop_csv_cell(header, places[0])) == 0 &&
        strcmp(to, dcop_csv_cell(header, places[1])) == 0) {
        return dcop_read_fail(graph->reader, "the header comes again; delete it here");
    }
    int a = find_vertex(graph, from), b = find_vertex(graph, to);
    return a >= 0 && b >= 0 && dcop_colouring_edge(graph, a, b);
}

bool dcop_read_named_edges(dcop_reader *reader, const char *header, dcop_graph_header titles,
                           bool labelled) {
    char mark = header[strcspn(header, ",;\t|\n")];
    dcop_csv csv = {&reader->builder, .separator = (char)(mark && mark != '\n' ? mark : ' '),
                    .arena = &reader->scratch};
    dcop_colouring graph = {.reader = reader};
    long header_line = 1 + dcop_count_lines(reader->text, header);
    const dcop_csv_row *first = NULL;
    bool ok = dcop_csv_split(&csv, reader->text);
    for (size_t i = 0; ok && i < csv.rows.count; i++) {
        const dcop_csv_row *row = &csv.rows.items[i];
        if (row->line == header_line) {
            first = row;
        } else if (first && !row->is_comment && *row->cells[0] != '%') {
            ok = add_edge(&graph, first, row,
                          (int[]){titles.ends[0] + labelled, titles.ends[1] + labelled});
        }
    }
    reader->builder.line = 0;
    ok = ok &&
         (titles.cells == 2 ||
          dcop_build_note(&reader->builder, "the weights of edges do not count")) &&
         dcop_colouring_finish(&graph);
    free(csv.rows.items);
    free(graph.edges.items);
    return ok;
}
