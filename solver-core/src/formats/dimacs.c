/* DIMACS graphs, to be coloured. */
#include "formats/reader.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct {
    int a, b;
} edge;

typedef struct {
    dcop_reader *reader;
    int64_t vertices, stated_edges;
    long header_line;
    bool weights;
    DCOP_VECTOR(edge) edges;
} dimacs;

static bool read_header(dimacs *in, char **rest) {
    dcop_reader *reader = in->reader;
    const char *kind = dcop_cut_word(rest);
    if (in->header_line) {
        return dcop_read_fail(reader, "there is a second p line");
    }
    in->header_line = reader->builder.line;
    if (!kind || (strncasecmp(kind, "edge", 4) != 0 && strcasecmp(kind, "col") != 0)) {
        return dcop_read_fail(reader, "of DIMACS files, only graphs ('p edge') are read");
    }
    return dcop_read_integer(reader, dcop_cut_word(rest), "the number of vertices", 1,
                             DCOP_MOST_VARIABLES, &in->vertices) &&
           dcop_read_integer(reader, dcop_cut_word(rest), "the number of edges", 0, INT32_MAX,
                             &in->stated_edges);
}

static bool read_edge(dimacs *in, char **rest) {
    dcop_reader *reader = in->reader;
    int64_t a, b;
    if (!in->header_line) {
        return dcop_read_fail(reader, "an edge comes before the p line");
    }
    return dcop_read_integer(reader, dcop_cut_word(rest), "a vertex", 1, in->vertices, &a) &&
           dcop_read_integer(reader, dcop_cut_word(rest), "a vertex", 1, in->vertices, &b) &&
           (DCOP_PUSH(&in->edges, (edge){(int)DCOP_MIN(a, b) - 1, (int)DCOP_MAX(a, b) - 1}) ||
            dcop_read_fail_memory(reader));
}

static bool read_line(dimacs *in, char *line) {
    line[strcspn(line, "#%")] = '\0';
    const char *kind = dcop_cut_word(&line);
    if (!kind || *kind == 'c' || *kind == 'C') {
        return true;
    }
    if (strcasecmp(kind, "d") == 0 || strcasecmp(kind, "x") == 0) {
        return true; /* these say how a geometric graph was made; its edges are still listed */
    }
    if (strcasecmp(kind, "n") == 0 || strcasecmp(kind, "v") == 0) {
        in->weights = true;
        return true;
    }
    bool ok = strcasecmp(kind, "e") == 0 ? read_edge(in, &line)
              : strcasecmp(kind, "p") == 0
                  ? read_header(in, &line)
                  : dcop_read_fail(in->reader, "'%.60s' lines are not read", kind);
    const char *extra = dcop_cut_word(&line);
    return ok &&
           (!extra || dcop_read_fail(in->reader, "'%.60s' follows the end of the line", extra));
}

static int compare_edges(const void *a, const void *b) {
    const edge *left = a, *right = b;
    return left->a != right->a ? left->a - right->a : left->b - right->b;
}

static bool add_edges(dimacs *in) {
    dcop_reader *reader = in->reader;
    const edge *edges = in->edges.items;
    const dcop_table *table = NULL;
    int64_t distinct = 0, loops = 0, listed = (int64_t)in->edges.count;
    if (listed > 0) {
        qsort(in->edges.items, in->edges.count, sizeof *edges, compare_edges);
    }
    for (int64_t e = 0; e < listed && !reader->builder.failed; e++) {
        if (e > 0 && compare_edges(&edges[e - 1], &edges[e]) == 0) {
            continue;
        }
        distinct++;
        loops += edges[e].a == edges[e].b;
        dcop_rows_start(reader);
        if (edges[e].a != edges[e].b && dcop_rows_variable(reader, edges[e].a) &&
            dcop_rows_variable(reader, edges[e].b)) {
            table = table ? table : dcop_rows_unequal(reader, (dcop_decimal){1, 0});
            dcop_rows_constrain(reader, NULL, table);
        }
    }
    /* Some files list each edge once, yet count it in both directions. */
    bool doubled = distinct == listed && 2 * listed == in->stated_edges;
    if (listed < in->stated_edges && !doubled) {
        return dcop_read_fail(reader,
                              "the p line states %" PRId64 " edges, but there are %" PRId64
                              "; is the file cut off?",
                              in->stated_edges, listed);
    }
    if (listed != in->stated_edges && distinct != in->stated_edges) {
        dcop_build_note(&reader->builder,
                        "the p line states %" PRId64 " edges, but there are %" PRId64,
                        in->stated_edges, distinct);
    }
    if (loops > 0) {
        dcop_build_note(&reader->builder,
                        "%" PRId64 " edges join a vertex to itself, and always cost 1", loops);
    }
    return dcop_build_constant(&reader->builder, (dcop_decimal){loops, 0});
}

static bool read_dimacs(dcop_reader *reader) {
    enum { CELLS_FOR_A_VARIABLE = 16 };
    dimacs in = {.reader = reader};
    int colours = (int)dcop_setting_integer(reader->settings, "colours");
    reader->takes_colours = reader->takes_objective = true;
    reader->builder.maximise = dcop_setting_is(reader->settings, "objective", "max");
    bool ok = true;
    for (char *rest = reader->text, *line; ok && (line = dcop_cut_at(&rest, '\n'));) {
        reader->builder.line++;
        ok = read_line(&in, line);
    }
    reader->builder.line = in.header_line;
    ok = ok && (colours > 0 || dcop_read_fail(reader, "a DIMACS graph needs --colours K")) &&
         dcop_read_spend(reader, (size_t)in.vertices * CELLS_FOR_A_VARIABLE, 0);
    for (int v = 1; ok && v <= in.vertices; v++) {
        char name[16];
        snprintf(name, sizeof name, "%d", v);
        ok = dcop_build_variable(&reader->builder, name, NULL, colours) >= 0;
    }
    ok = ok && add_edges(&in) &&
         (!in.weights || dcop_build_note(&reader->builder, "vertex weights do not count"));
    free(in.edges.items);
    return ok;
}

static bool is_dimacs(const char *text) {
    text = dcop_skip_comments(text, "cC#%");
    return dcop_starts_with_word(text, "p") && !dcop_is_digit(*dcop_skip_space(text + 1));
}

const dcop_format dcop_dimacs_format = {"DIMACS", is_dimacs, read_dimacs};
