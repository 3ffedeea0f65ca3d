/* Adjacency matrices. The vertices are named from 0, and any entry but 0 is an edge. */
#include "formats/graphs/colouring.h"
#include "formats/graphs/numbers.h"

#include <stdlib.h>

/* Some files give labels, or the number of vertices, on a line above the rows. */
static const char *first_row(const char *text, int *size) {
    bool only;
    const char *line = dcop_numbers_line(text), *at = line;
    double stated;
    bool labelled = dcop_numbers_have_labels(text);
    if (labelled ||
        (dcop_numbers_count(line, &only) == 1 && only && dcop_numbers_take(&at, &stated) &&
         stated == dcop_numbers_count(dcop_numbers_next_line(line), &only))) {
        line = dcop_numbers_next_line(line);
    }
    *size = dcop_numbers_count(dcop_numbers_after_label(line, labelled), &only);
    return line;
}

static bool read_row(dcop_colouring *graph, const char *line, int row, int size) {
    dcop_reader *reader = graph->reader;
    bool only;
    if (row == size || dcop_numbers_count(line, &only) != size || !only) {
        return dcop_read_fail(reader, "this adjacency matrix needs %d rows of %d numbers", size,
                              size);
    }
    double entry;
    bool ok = true;
    for (int column = 0; ok && dcop_numbers_take(&line, &entry); column++) {
        ok = entry == 0 || dcop_colouring_edge(graph, row, column);
        if (entry != 0 && entry != 1) {
            dcop_read_note_once(reader, "the weights of edges do not count");
        }
    }
    return ok;
}

static bool read_matrix(dcop_reader *reader) {
    dcop_colouring graph = {.reader = reader};
    int size, row = 0;
    const char *line = first_row(reader->text, &size), *counted = reader->text;
    bool ok = true, labelled = dcop_numbers_have_labels(reader->text);
    for (reader->builder.line = 1; ok && *line; line = dcop_numbers_next_line(line), row++) {
        reader->builder.line += dcop_count_lines(counted, line);
        counted = line;
        ok = read_row(&graph, dcop_numbers_after_label(line, labelled), row, size) &&
             dcop_colouring_vertex(&graph, row);
    }
    ok = ok && (row == size ||
                dcop_read_fail(reader, "the matrix has %d of its %d rows; is the file cut off?",
                               row, size));
    ok = ok && dcop_colouring_finish(&graph);
    free(graph.edges.items);
    return ok;
}

/* A square of zeros and ones, or of any numbers with zeros on its diagonal. A first row of zeros
 * and ones is enough where it is too long for an edge or for the header of wcsp, so that a fault
 * further down is reported as one in a matrix. Two rows of two mean the same as an edge list. */
static bool is_matrix(const char *text) {
    int size, row = 0;
    bool only, labelled = dcop_numbers_have_labels(text), binary = true, empty_diagonal = true;
    for (const char *line = first_row(text, &size); *line;
         line = dcop_numbers_next_line(line), row++) {
        const char *at = dcop_numbers_after_label(line, labelled);
        if (size < 3 || dcop_numbers_count(at, &only) != size || !only) {
            return false;
        }
        double entry;
        for (int column = 0; dcop_numbers_take(&at, &entry); column++) {
            binary &= entry == 0 || entry == 1;
            empty_diagonal &= column != row || entry == 0;
        }
        if (binary && (size > 5 || (size > 3 && row > 1))) {
            return true;
        }
    }
    return row > 0 && row == size && (binary || empty_diagonal);
}

const dcop_format dcop_matrix_format = {"adjacency matrix", is_matrix, read_matrix};
