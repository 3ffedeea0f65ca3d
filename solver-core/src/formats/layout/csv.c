#include "formats/layout/csv.h"

#include "formats/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_CELLS = 256, LONGEST_HEADER = 4096, MOST_TITLE_LINES = 100 };

#define NUMBER_BYTES "0123456789+-.,eE\xe2\x88\x92" /* the last three are a typeset minus */

typedef struct {
    char separator;
    int places[DCOP_CSV_COLUMNS], width;
    int count; /* of the cells of the current row, without empty ones at its end */
    char *cells[MOST_CELLS];
} splitter;

static char *skip_padding(char *text, char separator) {
    while (*text == ' ' || (*text == '\t' && separator != '\t')) {
        text++;
    }
    return text;
}

/* Cuts one row off *rest. False if a quote is not closed or there are too many cells. */
static bool split_row(splitter *row, char **rest, long *line) {
    char *from = *rest, end = row->separator;
    row->count = 0;
    for (int cell = 0; end && end != '\n'; cell++) {
        char *start = skip_padding(from, row->separator), *to = start;
        bool quoted = *start == '"';
        for (from = start + quoted; *from && (quoted || (*from != row->separator && *from != '\n'));
             from++) {
            if (quoted && *from == '"' && from[1] != '"') {
                quoted = false;
                continue;
            }
            from += quoted && *from == '"';
            *line += *from == '\n';
            *to++ = *from;
        }
        end = *from;
        from += end != '\0';
        *to = '\0';
        if (quoted || cell == MOST_CELLS) {
            return false;
        }
        row->cells[cell] = dcop_trim(start);
        row->count = *row->cells[cell] ? cell + 1 : row->count;
    }
    *rest = from;
    ++*line;
    return true;
}

/* The column's cell, or "" if the row has none. */
static const char *cell_of(const splitter *row, int column) {
    int place = row->places[column];
    return place >= 0 && place < row->count ? row->cells[place] : "";
}

/* How many cells of the row are the column's title, and equally good. Leaves the place of the
 * first. */
static int find_title(const dcop_csv *csv, splitter *row, int column) {
    int found = 0, best = INT32_MAX;
    row->places[column] = -1;
    for (int cell = row->count - 1; cell >= 0; cell--) {
        int rank =
            dcop_title_rank(&csv->columns[column], row->cells[cell], &(const dcop_unit *){0});
        if (rank >= 0 && rank <= best) {
            found = rank < best ? 1 : found + 1;
            best = rank;
            row->places[column] = cell;
        }
    }
    return found;
}

/* Splits a copy of one line, so that the text can be tried again under another separator. */
static bool try_split(splitter *row, const char *line, char copy[LONGEST_HEADER]) {
    size_t length = DCOP_MIN(strcspn(line, "\n"), (size_t)LONGEST_HEADER);
    snprintf(copy, LONGEST_HEADER, "%.*s", (int)length, line);
    return split_row(row, &copy, &(long){0});
}

static char *next_line(const char *line) {
    char *end = strchrnul(line, '\n');
    return end + (*end != '\0');
}

static bool is_comment(const char *line) {
    return line[strspn(line, " \t")] == '#';
}

static bool is_number(const char *cell) {
    return strpbrk(cell, "0123456789") && !cell[strspn(cell, NUMBER_BYTES)];
}

/* Whether the row fills the places of the columns, with numbers where they belong. */
static bool has_numbers(const dcop_csv *csv, const splitter *row) {
    for (int column = 0; column < DCOP_CSV_COLUMNS; column++) {
        const char *cell = cell_of(row, column);
        if (column >= csv->first_number ? !is_number(cell) : row->places[column] >= 0 && !*cell) {
            return false;
        }
    }
    return true;
}

/* A test of a line's cells. `below` is the text after that line. */
typedef bool line_test(const dcop_csv *csv, splitter *row, const char *below);

static bool line_fits(const dcop_csv *csv, splitter *row, const char *line, line_test *fits) {
    for (const char *separator = ";\t,| "; *separator; separator++) {
        char copy[LONGEST_HEADER];
        row->separator = *separator;
        if (try_split(row, line, copy) && fits(csv, row, next_line(line))) {
            return true;
        }
    }
    return false;
}

static bool has_titles(const dcop_csv *csv, splitter *row, const char *below) {
    (void)below;
    row->width = row->count;
    return find_title(csv, row, 1) && find_title(csv, row, 2) && row->places[1] != row->places[2] &&
           (find_title(csv, row, 0) || csv->ids_optional);
}

/* A title or a comment may name the columns too, but no row fits it before the true header. */
static bool heads_rows(const dcop_csv *csv, splitter *row, const char *below) {
    if (!has_titles(csv, row, below)) {
        return false;
    }
    for (int seen = 0; *below && seen < MOST_TITLE_LINES; seen++, below = next_line(below)) {
        char copy[LONGEST_HEADER];
        splitter other = *row;
        if (is_comment(below)) {
            continue;
        }
        if (try_split(&other, below, copy) && has_numbers(csv, &other)) {
            return true;
        }
        if (line_fits(csv, &other, below, has_titles)) {
            break;
        }
    }
    return false;
}

/* A row with no header has the columns in their order. Positions may lack the id, or add a height.
 */
static bool is_bare_row(const dcop_csv *csv, splitter *row, const char *below) {
    (void)below;
    row->width = row->count;
    for (int column = 0; column < DCOP_CSV_COLUMNS; column++) {
        row->places[column] = column - (row->count < DCOP_CSV_COLUMNS);
    }
    if (abs(row->count - DCOP_CSV_COLUMNS) > csv->ids_optional) {
        return false;
    }
    return has_numbers(csv, row) && is_number(row->cells[row->count - 1]) && *row->cells[0] != '#';
}

/* A row with a fault in it, which must not pass for a title. */
static bool is_faulty_row(const splitter *row) {
    bool has_digits = false;
    for (int cell = 0; cell < row->count; cell++) {
        has_digits |= dcop_is_digit(row->cells[cell][*row->cells[cell] == '-']);
    }
    return has_digits;
}

/* Finds the first line that `fits` under some separator, and moves *text to it. */
static bool find_line(const dcop_csv *csv, splitter *row, char **text, long *line, line_test *fits,
                      int most_lines) {
    char *start = *text;
    for (long number = 1; *start && most_lines > 0; number++, start = next_line(start)) {
        if (line_fits(csv, row, start, fits)) {
            *text = start;
            *line = number;
            return true;
        }
        most_lines -= !is_comment(start) && start[strspn(start, " \t")] != '\n';
    }
    return false;
}

/* A header that is known only in part may still give units. False if it shows that the columns are
 * not in their usual order. */
static bool take_hints(dcop_csv *csv, const splitter *header) {
    for (int column = csv->first_number; column < DCOP_CSV_COLUMNS; column++) {
        splitter titled = *header;
        if (find_title(csv, &titled, column) && titled.places[column] != header->places[column]) {
            return false;
        }
        csv->units[column] = dcop_title_last_unit(&csv->columns[column], cell_of(header, column));
    }
    return true;
}

/* The lines above the first row are titles, or a header in unknown words. Such a header over more
 * than three columns does not show which to take. */
static bool start_without_header(dcop_csv *csv, dcop_builder *builder, splitter *row, char **text,
                                 long *line) {
    const char *above = *text;
    if (!find_line(csv, row, text, line, is_bare_row, MOST_TITLE_LINES)) {
        return dcop_build_fail(
            builder, "there is no header with the columns %s, and no row of them", csv->header);
    }
    for (long number = 1; above < *text; above = next_line(above), number++) {
        char copy[LONGEST_HEADER];
        splitter other = *row;
        if (is_comment(above) || !try_split(&other, above, copy) || other.count != row->width) {
            continue;
        }
        /* Two columns, of which one holds ids, lack a coordinate. */
        bool unclear = row->width > DCOP_CSV_COLUMNS ||
                       (row->width < DCOP_CSV_COLUMNS && find_title(csv, &other, 0));
        if (next_line(above) == *text &&
            (unclear || is_faulty_row(&other) || !take_hints(csv, &other))) {
            builder->line = number;
            return dcop_build_fail(
                builder, "this is neither a row nor a header with the columns %s", csv->header);
        }
    }
    return true;
}

static bool take_titles(dcop_csv *csv, dcop_builder *builder, splitter *row) {
    for (int column = 0; column < DCOP_CSV_COLUMNS; column++) {
        if (find_title(csv, row, column) > 1) {
            return dcop_build_fail(builder, "'%s' and a later column could mean the same; keep one",
                                   cell_of(row, column));
        }
        csv->titles[column] = cell_of(row, column);
        dcop_title_rank(&csv->columns[column], csv->titles[column], &csv->units[column]);
    }
    /* Ids with some other title, or with none, are in the first column. */
    if (row->places[0] < 0 && row->places[1] > 0 && row->places[2] > 0) {
        row->places[0] = 0;
    }
    return true;
}

static bool read_header(dcop_csv *csv, dcop_builder *builder, splitter *row, char **text,
                        long *line) {
    builder->line = 1;
    bool found = find_line(csv, row, text, line, heads_rows, MOST_TITLE_LINES);
    /* A header that no row fits is still taken, so that the error names the faulty row. */
    if (!found && !find_line(csv, row, &(char *){*text}, &(long){0}, is_bare_row, 1)) {
        found = find_line(csv, row, text, line, has_titles, MOST_TITLE_LINES);
    }
    builder->line = *line;
    bool ok = found ? (split_row(row, text, line) ||
                       dcop_build_fail(builder, "the header is too long")) &&
                          take_titles(csv, builder, row)
                    : start_without_header(csv, builder, row, text, line);
    return ok &&
           (row->width <= DCOP_CSV_COLUMNS - (row->places[0] < 0) ||
            dcop_build_note(builder, "only the columns for %s of %s are read; %s do not count",
                            csv->header, builder->file, csv->ignored));
}

/* A column under an unknown title holds the ids if it starts with an agent's name. */
static void find_ids(const dcop_builder *builder, splitter *row) {
    for (int cell = 0; row->places[0] < 0 && cell < row->count; cell++) {
        if (!is_number(row->cells[cell]) &&
            dcop_names_find(&builder->node_names, row->cells[cell]) >= 0) {
            row->places[0] = cell;
        }
    }
}

static bool add_row(dcop_csv *csv, dcop_builder *builder, splitter *row) {
    if (csv->rows.count == 0) {
        find_ids(builder, row);
    }
    if (row->count > row->width) {
        return dcop_build_fail(builder, "the row has %d cells, but the first has %d%s", row->count,
                               row->width,
                               row->separator == ',' ? "; are there decimal commas?" : "");
    }
    dcop_csv_row added = {.line = builder->line};
    for (int column = 0; column < DCOP_CSV_COLUMNS; column++) {
        if (row->places[column] < 0) {
            continue;
        }
        if (!*cell_of(row, column)) {
            return dcop_build_fail(builder, "the row needs each of %s", csv->header);
        }
        added.cells[column] = row->cells[row->places[column]];
    }
    return DCOP_PUSH(&csv->rows, added) || dcop_build_fail_memory(builder);
}

static bool is_blank(const char *cell) {
    return !cell[strspn(cell, "-[]() ")];
}

/* A row such as ",m,m" may follow the header. It may also have only dashes. */
static bool take_units(dcop_csv *csv, const splitter *row) {
    const dcop_unit *units[DCOP_CSV_COLUMNS] = {0};
    for (int column = csv->first_number; column < DCOP_CSV_COLUMNS; column++) {
        units[column] = dcop_title_unit(&csv->columns[column], cell_of(row, column));
        if (!units[column] && !(is_blank(cell_of(row, column)) && is_blank(cell_of(row, 0)))) {
            return false;
        }
    }
    for (int column = csv->first_number; column < DCOP_CSV_COLUMNS; column++) {
        csv->units[column] = units[column] ? units[column] : csv->units[column];
    }
    return true;
}

/* The coordinates of TSPLIB end with EOF. */
static bool is_at_end(const char *text) {
    text += strspn(text, " ");
    return !*text || (strncmp(text, "EOF", 3) == 0 && !*dcop_skip_space(text + 3));
}

bool dcop_csv_read(dcop_csv *csv, dcop_builder *builder, char *text) {
    splitter row = {0};
    long line = 1;
    if (!read_header(csv, builder, &row, &text, &line)) {
        return false;
    }
    csv->width = row.width;
    csv->separator = row.separator;
    while (!is_at_end(text)) {
        builder->line = line;
        if (is_comment(text)) {
            dcop_cut_at(&text, '\n');
            line++;
        } else if (!split_row(&row, &text, &line)) {
            return dcop_build_fail(builder, "a quote is not closed, or there are over %d cells",
                                   MOST_CELLS);
        } else if (row.count > 0 && !(csv->rows.count == 0 && take_units(csv, &row)) &&
                   !add_row(csv, builder, &row)) {
            return false;
        }
    }
    return csv->rows.count > 0 || dcop_build_fail(builder, "there are no rows");
}
