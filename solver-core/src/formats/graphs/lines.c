#include "formats/graphs/lines.h"

#include "formats/layout/titles.h"
#include "formats/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SEPARATORS " \t,;|\"[]()"

const char *dcop_numbers_line(const char *text) {
    while (*(text += strspn(text, SEPARATORS "\n")) == '#' || *text == '%') {
        text = strchrnul(text, '\n');
    }
    return text;
}

const char *dcop_numbers_next_line(const char *line) {
    return dcop_numbers_line(strchrnul(line, '\n'));
}

bool dcop_numbers_have_labels(const char *text) {
    text += strspn(text, "\n");
    text += strncmp(text, "\"\"", 2) == 0 ? 2 : 0;
    return (*text == ',' || *text == ';') && dcop_numbers_line(text) < strchrnul(text, '\n');
}

bool dcop_numbers_take(const char **at, double *number) {
    const char *start = *at + strspn(*at, SEPARATORS);
    if (!dcop_is_digit(start[*start == '-' || *start == '.'])) {
        return false;
    }
    char *end;
    *number = strtod(start, &end);
    bool ends = !*end || strchr(SEPARATORS "\n#", *end);
    *at = ends ? end : start;
    return ends;
}

int dcop_numbers_count(const char *line, bool *only) {
    int count = 0;
    while (dcop_numbers_take(&line, &(double){0})) {
        count++;
    }
    line += strspn(line, SEPARATORS);
    *only = !*line || *line == '\n' || *line == '#';
    return count;
}

enum { LONGEST_CELL = 64 };

static const char *separators_of(const char *line) {
    char first = line[strcspn(line, ",;\t|\n")];
    return first && first != '\n' ? ",;\t|\n" : " \n";
}

static bool is_end(const char *cell) {
    return !*cell || *cell == '\n';
}

static const char *next_cell(const char *cell, const char *separators) {
    cell += strcspn(cell, separators);
    cell += !is_end(cell);
    return cell + strspn(cell, " ");
}

const char *dcop_graph_cell(const char *line, int place) {
    const char *separators = separators_of(line);
    for (int i = 0; i < place && !is_end(line); i++) {
        line = next_cell(line, separators);
    }
    return line;
}

dcop_graph_header dcop_graph_header_of(const char *line) {
    static const char others[] = " node vertex agent id ";
    static const dcop_column ends[] = {
        {.keys = {" source src from "}, .others = others},
        {.keys = {" target dst dest destination to "}, .others = others}};
    dcop_graph_header header = {.counts_up = true, .ends = {-1, -1}};
    const char *separators = separators_of(line);
    double previous = 0, number;
    for (; !is_end(line); line = next_cell(line, separators), header.cells++) {
        char cell[LONGEST_CELL];
        size_t length = strcspn(line, separators);
        snprintf(cell, sizeof cell, "%.*s", length < sizeof cell ? (int)length : 0, line);
        if (dcop_numbers_take(&(const char *){cell}, &number)) {
            header.counts_up &=
                header.numbers++ ? number == previous + 1 : number == 0 || number == 1;
            previous = number;
            continue;
        }
        for (int end = 0; end < 2; end++) {
            if (dcop_title_rank(&ends[end], cell, &(const dcop_unit *){0}) >= 0) {
                header.ends[end] = header.cells;
            }
        }
    }
    header.names_ends = header.ends[0] >= 0 && header.ends[1] >= 0;
    return header;
}
