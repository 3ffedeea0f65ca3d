#include "formats/csv.h"

#include "base/units.h"
#include "formats/text.h"

#include <ctype.h>
#include <stdio.h>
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

static bool is_title(const char *cell, const char *spellings) {
    char plain[40] = "|";
    size_t length = 1;
    for (; *cell && length < sizeof plain - 2; cell++) {
        if (isalnum((unsigned char)*cell)) {
            plain[length++] = (char)tolower((unsigned char)*cell);
        }
    }
    plain[length] = '|';
    return strstr(spellings, plain);
}

/* How many cells of the row could be the column's title. Leaves the place of the first. */
static int find_title(const dcop_csv *csv, splitter *row, int column) {
    int found = 0;
    for (int cell = row->count - 1; cell >= 0; cell--) {
        if (is_title(row->cells[cell], csv->titles[column])) {
            row->places[column] = cell;
            found++;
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

/* Whether the row fills the places of the columns, with numbers where they belong. */
static bool has_numbers(const dcop_csv *csv, const splitter *row) {
    for (int column = 0; column < DCOP_CSV_COLUMNS; column++) {
        const char *cell = row->places[column] < row->count ? row->cells[row->places[column]] : "";
        if (!*cell || (column >= csv->first_number && cell[strspn(cell, NUMBER_BYTES)])) {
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
    return find_title(csv, row, 0) && find_title(csv, row, 1) && find_title(csv, row, 2);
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

static bool is_bare_row(const dcop_csv *csv, splitter *row, const char *below) {
    (void)below;
    row->width = DCOP_CSV_COLUMNS;
    for (int column = 0; column < DCOP_CSV_COLUMNS; column++) {
        row->places[column] = column;
    }
    return row->count == DCOP_CSV_COLUMNS && has_numbers(csv, row) && *row->cells[0] != '#';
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

static bool read_header(dcop_csv *csv, dcop_builder *builder, splitter *row, char **text,
                        long *line) {
    builder->line = 1;
    bool found = find_line(csv, row, text, line, heads_rows, MOST_TITLE_LINES);
    if (!found && find_line(csv, row, text, line, is_bare_row, 1)) {
        return dcop_build_note(builder, "%s has no header, so it is read as %s", builder->file,
                               csv->header);
    }
    /* A header that no row fits is still taken, so that the error names the faulty row. */
    if (!found && !find_line(csv, row, text, line, has_titles, MOST_TITLE_LINES)) {
        return dcop_build_fail(builder, "there is no header with the columns %s", csv->header);
    }
    builder->line = *line;
    if (!split_row(row, text, line)) {
        return dcop_build_fail(builder, "the header is too long");
    }
    for (int column = 0; column < DCOP_CSV_COLUMNS; column++) {
        if (find_title(csv, row, column) > 1) {
            return dcop_build_fail(builder, "'%s' and a later column could mean the same; keep one",
                                   row->cells[row->places[column]]);
        }
    }
    return row->width == DCOP_CSV_COLUMNS ||
           dcop_build_note(builder, "only the columns %s of %s are read", csv->header,
                           builder->file);
}

static bool add_row(dcop_csv *csv, dcop_builder *builder, const splitter *row) {
    if (row->count > row->width) {
        return dcop_build_fail(builder, "the row has %d cells, but the header has %d%s", row->count,
                               row->width,
                               row->separator == ',' ? "; are there decimal commas?" : "");
    }
    dcop_csv_row added = {.line = builder->line};
    for (int column = 0; column < DCOP_CSV_COLUMNS; column++) {
        if (row->places[column] >= row->count || !*row->cells[row->places[column]]) {
            return dcop_build_fail(builder, "the row needs each of %s", csv->header);
        }
        added.cells[column] = row->cells[row->places[column]];
    }
    return DCOP_PUSH(&csv->rows, added) || dcop_build_fail_memory(builder);
}

/* Whether the mark in a number such as 1,234 could separate thousands. */
static bool could_be_grouped(const char *cell) {
    cell += *cell == '-' || *cell == '+';
    size_t whole = strspn(cell, "0123456789");
    return whole >= 1 && whole <= 3 && *cell != '0' && strlen(cell) == whole + 4;
}

/* The file as a whole must show that its points, or its commas, are decimal marks. */
static bool check_decimal_marks(const dcop_csv *csv, dcop_builder *builder, char separator) {
    const char *first = NULL;
    long first_line = 0;
    bool proven = false;
    for (size_t i = 0; i < csv->rows.count; i++) {
        for (int column = csv->first_number; column < DCOP_CSV_COLUMNS; column++) {
            const char *cell = csv->rows.items[i].cells[column], *mark = strpbrk(cell, ".,");
            if (!mark) {
                continue;
            }
            builder->line = csv->rows.items[i].line;
            first_line = first ? first_line : builder->line;
            first = first ? first : cell;
            if (*mark != *strpbrk(first, ".,") || strpbrk(mark + 1, ".,")) {
                return dcop_build_fail(builder,
                                       "'%s' is ambiguous: use one decimal mark throughout, and "
                                       "no thousands separator",
                                       cell);
            }
            proven |= !could_be_grouped(cell) || *mark == (separator == ';' ? ',' : '.');
        }
    }
    builder->line = first_line;
    return !first || proven ||
           dcop_build_fail(builder,
                           "'%s' is ambiguous: its mark may be decimal or separate thousands. "
                           "Drop a separator, or add a 0 after decimals",
                           first);
}

static bool read_numbers(dcop_csv *csv, dcop_builder *builder) {
    for (size_t i = 0; i < csv->rows.count; i++) {
        dcop_csv_row *row = &csv->rows.items[i];
        builder->line = row->line;
        for (int column = csv->first_number; column < DCOP_CSV_COLUMNS; column++) {
            char *cell = row->cells[column], *comma = strchr(cell, ',');
            if (comma) {
                *comma = '.';
            }
            if (strncmp(cell, "\xe2\x88\x92", 3) == 0) { /* a typeset minus */
                cell += 2;
                *cell = '-';
            }
            if (!dcop_parse_real(cell, &row->numbers[column])) {
                return dcop_build_fail(builder, "'%s' is not a number", cell);
            }
        }
    }
    return true;
}

bool dcop_csv_read(dcop_csv *csv, dcop_builder *builder, char *text) {
    splitter row = {0};
    long line = 1;
    if (!read_header(csv, builder, &row, &text, &line)) {
        return false;
    }
    while (*text) {
        builder->line = line;
        if (is_comment(text)) {
            dcop_cut_at(&text, '\n');
            line++;
        } else if (!split_row(&row, &text, &line)) {
            return dcop_build_fail(builder, "a quote is not closed, or there are over %d cells",
                                   MOST_CELLS);
        } else if (row.count > 0 && !add_row(csv, builder, &row)) {
            return false;
        }
    }
    return (csv->rows.count > 0 || dcop_build_fail(builder, "there are no rows")) &&
           check_decimal_marks(csv, builder, row.separator) && read_numbers(csv, builder);
}
