/* Edge lists: two vertex numbers on each line, and perhaps a weight. */
#include "formats/graphs/colouring.h"
#include "formats/graphs/numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef DCOP_VECTOR(int) vertex_list;

static bool is_vertex(double number) {
    return number >= 0 && number <= INT32_MAX && number == floor(number);
}

/* NetworkX writes an edge's attributes after it, in braces. */
static bool scan_edge(const char *line, bool labelled, int ends[2], bool *weighted) {
    line = dcop_numbers_after_label(line, labelled);
    bool only;
    int count = dcop_numbers_count(line, &only);
    double a, b;
    if (!dcop_numbers_take(&line, &a) || !dcop_numbers_take(&line, &b) || !is_vertex(a) ||
        !is_vertex(b)) {
        return false;
    }
    line += strspn(line, " \t,");
    ends[0] = (int)a;
    ends[1] = (int)b;
    *weighted = count == 3 || (*line == '{' && line[1] != '}');
    return count <= 3 && (only || *line == '{');
}

/* Skips the titles of the columns, or the line of sizes that Matrix Market has. */
static const char *first_edge(const char *text) {
    bool only;
    const char *line = dcop_numbers_line(text);
    bool titles = dcop_numbers_count(line, &only) == 0 && dcop_count_words(line) <= 3;
    return titles || dcop_numbers_have_labels(text) || dcop_starts_with_word(text, "%%MatrixMarket")
               ? dcop_numbers_next_line(line)
               : line;
}

static bool read_ends(dcop_reader *reader, vertex_list *ends) {
    const char *counted = reader->text;
    bool labelled = dcop_numbers_have_labels(counted);
    reader->builder.line = 1;
    for (const char *line = first_edge(counted); *line; line = dcop_numbers_next_line(line)) {
        reader->builder.line += dcop_count_lines(counted, line);
        counted = line;
        int edge[2];
        bool weighted;
        if (!scan_edge(line, labelled, edge, &weighted)) {
            return dcop_read_fail(reader, "a line of an edge list is two whole numbers from 0, and "
                                          "perhaps a weight");
        }
        if (!DCOP_PUSH(ends, edge[0]) || !DCOP_PUSH(ends, edge[1])) {
            return dcop_read_fail_memory(reader);
        }
        if (weighted) {
            dcop_read_note_once(reader, "the weights of edges do not count");
        }
    }
    reader->builder.line = 0;
    return true;
}

/* Whether the first line is surely the numbers of vertices and of edges: its second number counts
 * the other lines, and is larger than any vertex. */
static bool starts_with_counts(const vertex_list *ends) {
    bool counts = ends->count > 2 && (size_t)ends->items[1] == ends->count / 2 - 1 &&
                  ends->items[1] > ends->items[0];
    for (size_t i = 2; counts && i < ends->count; i++) {
        counts = ends->items[i] <= ends->items[0];
    }
    return counts;
}

/* The variables are the vertices that occur, in ascending order. */
static bool add_graph(dcop_colouring *graph, const int *ends, size_t count) {
    int *vertices = dcop_arena_copy(&graph->reader->scratch, ends, count, sizeof *ends);
    if (!vertices) {
        return dcop_read_fail_memory(graph->reader);
    }
    qsort(vertices, count, sizeof *vertices, dcop_compare_ints);
    size_t distinct = 0;
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        if (i == 0 || vertices[i] != vertices[distinct - 1]) {
            vertices[distinct++] = vertices[i];
            ok = dcop_colouring_vertex(graph, vertices[i]);
        }
    }
    for (size_t i = 0; ok && i < count; i += 2) {
        const int *a = bsearch(&ends[i], vertices, distinct, sizeof *a, dcop_compare_ints);
        const int *b = bsearch(&ends[i + 1], vertices, distinct, sizeof *b, dcop_compare_ints);
        ok = dcop_colouring_edge(graph, (int)(a - vertices), (int)(b - vertices));
    }
    return ok && dcop_colouring_finish(graph);
}

static bool read_edge_list(dcop_reader *reader) {
    dcop_colouring graph = {.reader = reader};
    vertex_list ends = {0};
    bool ok = read_ends(reader, &ends) && ends.count > 0;
    size_t skipped = ok && starts_with_counts(&ends) ? 2 : 0;
    if (skipped) {
        dcop_build_note(&reader->builder, "the first line is read as counts of vertices and edges");
    }
    ok = ok && add_graph(&graph, ends.items + skipped, ends.count - skipped);
    free(ends.items);
    free(graph.edges.items);
    return ok;
}

static bool is_edge_list(const char *text) {
    const char *line = first_edge(text);
    int seen = 0;
    for (; *line && seen < 3; seen++, line = dcop_numbers_next_line(line)) {
        if (!scan_edge(line, dcop_numbers_have_labels(text), (int[2]){0}, &(bool){false})) {
            return false;
        }
    }
    return seen > 0;
}

const dcop_format dcop_edge_list_format = {"edge list", is_edge_list, read_edge_list};
