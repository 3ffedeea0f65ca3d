/* Splits a table into cells, and finds its header and its first row. */
#include "formats/layout/csv.h"

#include "base/units.h"
#include "formats/text.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { MOST_CELLS = 2048, MOST_TITLE_LINES = 200 };

const char *dcop_csv_cell(const dcop_csv_row *row, int place) {
    return place >= 0 && place < row->count ? row->cells[place] : "";
}

double dcop_csv_number(const char *cell) {
    static const char typeset_minus[] = "\xe2\x88\x92";
    bool typeset = dcop_starts_with(cell, typeset_minus);
    char plain[64];
    size_t length = (size_t)snprintf(plain, sizeof plain, "%s%s", typeset ? "-" : "",
                                     cell + (typeset ? strlen(typeset_minus) : 0));
    *strchrnul(plain, ',') = strchr(plain, ',') ? '.' : '\0';
    double number;
    bool is_decimal = length < sizeof plain && !plain[strspn(plain, "0123456789+-.eE")];
    return is_decimal && dcop_parse_real(plain, &number) ? number : NAN;
}

/* Where spaces separate cells, tabs do too, and a unit in brackets stays with its title. A header
 * in a comment need not have the rows' separator, so there every one counts. */
static bool ends_cell(const char *at, char separator, bool in_comment) {
    if ((separator == ' ' || in_comment) && (*at == ' ' || *at == '\t')) {
        return at[1] != '(' && at[1] != '[';
    }
    return *at == separator || *at == '\n' || (in_comment && strchr(",;|", *at));
}

/* A # may also be the title of a column, or start a spreadsheet's error such as #DIV/0! or #N/A. */
static bool starts_comment(const char *text, char separator) {
    size_t cell = strcspn(text, (char[]){separator, ' ', '\n', '\0'});
    bool is_cell =
        cell == 1 ? text[1] == separator && separator != ' '
                  : cell > 1 && (strchr("!?", text[cell - 1]) || dcop_starts_with(text, "#N/A"));
    return *text == '#' && !is_cell;
}

/* Cuts one row off *rest. False if a quote is not closed or there are too many cells. */
static bool cut_row(const dcop_csv *csv, char **rest, long *line, dcop_csv_row *row) {
    const char *padding = csv->separator == '\t' ? " " : " \t";
    char *cells[MOST_CELLS], *from = *rest + strspn(*rest, padding);
    *row = (dcop_csv_row){(*line)++, .is_comment = starts_comment(from, csv->separator)};
    from += row->is_comment;
    for (int cell = 0, end = 1; end && end != '\n'; cell++) {
        char *start = from + strspn(from, padding), *to = start;
        bool quoted = *start == '"' && !row->is_comment;
        for (from = start + quoted;
             *from && (quoted || !ends_cell(from, csv->separator, row->is_comment)); from++) {
            if (quoted && *from == '"' && from[1] != '"') {
                quoted = false;
                continue;
            }
            from += quoted && *from == '"';
            *line += *from == '\n';
            *to++ = *from;
        }
        end = (unsigned char)*from;
        from += end != '\0';
        *to = '\0';
        if (quoted || cell == MOST_CELLS) {
            return false;
        }
        cells[cell] = dcop_trim(start);
        row->count = *cells[cell] ? cell + 1 : row->count;
        if (row->is_comment && to > start && to[-1] == ':') { /* as in "# columns: x y" */
            cell = -1;
            row->count = 0;
        }
    }
    *rest = from;
    row->cells = dcop_arena_copy(csv->arena, cells, (size_t)row->count, sizeof *cells);
    return true;
}

/* Takes at most so many rows. On failure, the builder's line is that of the faulty one. */
static bool split(dcop_csv *csv, const char *text, size_t most_rows) {
    char *rest = dcop_arena_text(csv->arena, text);
    dcop_csv_row row;
    csv->rows.count = 0;
    for (long line = 1; rest && *rest && csv->rows.count < most_rows;) {
        csv->builder->line = line;
        if (!cut_row(csv, &rest, &line, &row)) {
            return false;
        }
        rest = row.cells && (row.count == 0 || DCOP_PUSH(&csv->rows, row)) ? rest : NULL;
    }
    return rest || dcop_build_fail_memory(csv->builder);
}

bool dcop_csv_split(dcop_csv *csv, const char *text) {
    return split(csv, text, SIZE_MAX) ||
           dcop_build_fail(csv->builder, "a quote is not closed, or there are over %d cells",
                           MOST_CELLS);
}

/* How many of a row's cells are of each sort. */
typedef struct {
    int numbers, last_numbers, titles, first_titles, units, odd_units, prose;
} census;

static census count_cells(const dcop_csv *csv, const dcop_csv_row *row) {
    census found = {0};
    for (int place = 0; place < row->count; place++) {
        const char *cell = row->cells[place];
        bool is_number = !isnan(dcop_csv_number(cell)), is_title = false, has_unit = false;
        bool is_prose = dcop_is_among(cell, "the of in and for");
        for (const dcop_column *kind = csv->kinds; kind->keys[0] && !is_number; kind++) {
            const dcop_unit *unit;
            is_title |= dcop_title_rank(kind, cell, &unit) >= 0;
            has_unit |= unit != NULL;
            found.odd_units += unit && unit->factor != 1 && !is_prose;
        }
        found.numbers += is_number;
        found.last_numbers = is_number ? found.last_numbers + 1 : 0;
        found.titles += is_title;
        found.first_titles += is_title && place < 2;
        found.units += has_unit || !cell[strspn(cell, "-[]() ")];
        found.prose += is_prose || (!place && dcop_count_words(cell) > 2);
    }
    return found;
}

/* Whether a line may be the header of rows so wide. A title or a comment may name columns too, so
 * the less that its words prove, the more its shape must. */
static bool heads(const dcop_csv *csv, const dcop_csv_row *line, int width, bool known) {
    census words = count_cells(csv, line);
    bool fits = line->count == width ||
                (!line->is_comment && line->count >= 2 && (known || csv->separator != ' '));
    return known ? fits && words.titles >= 2 && words.numbers == 0
                 : (fits && words.prose == 0) || words.first_titles == 2 || words.odd_units > 0;
}

/* Finds the first row with a number under a known header, or else the first that ends in numbers,
 * and sets the header. Gives where the rows start, or -1. */
static long find_rows(dcop_csv *csv, bool known) {
    const dcop_csv_row *rows = csv->rows.items;
    for (long i = 0; i < (long)csv->rows.count; i++) {
        census cells = count_cells(csv, &rows[i]);
        int needed = rows[i].count > 2 ? csv->last_numbers : 2;
        if (rows[i].is_comment || rows[i].count < 2 ||
            (known ? cells.numbers == 0 : cells.last_numbers < needed)) {
            continue;
        }
        /* The nearest line counts, and a comment only if no other line does. */
        for (int comments = 0; comments < 2; comments++) {
            for (long line = i - 1; line >= 0 && (known || line >= i - 2); line--) {
                if (rows[line].is_comment == comments &&
                    heads(csv, &rows[line], rows[i].count, known)) {
                    csv->header = rows[line];
                    return line + 1;
                }
            }
        }
        if (!known) {
            return i;
        }
    }
    return -1;
}

/* Drops the comments, and what is above the first row. Only a header, with a separator that shows,
 * can tell which cell of a short row is missing. */
static bool keep_rows(dcop_csv *csv, size_t first) {
    dcop_csv_row model = csv->header.count > 0 ? csv->header : csv->rows.items[first];
    size_t kept = 0;
    for (size_t i = first; i < csv->rows.count; i++) {
        dcop_csv_row row = csv->rows.items[kept] = csv->rows.items[i];
        /* A row such as ",m,m", or of dashes, may follow the header. */
        if (i == first && !row.is_comment && count_cells(csv, &row).units == row.count) {
            csv->units = row;
            continue;
        }
        bool too_long = row.count > model.count,
             too_short = row.count < model.count && (!csv->header.count || csv->separator == ' ');
        if (!row.is_comment && (too_long || too_short)) {
            csv->builder->line = row.line;
            return dcop_build_fail(csv->builder, "the row has %d cells, but line %ld has %d; %s",
                                   row.count, model.line, model.count,
                                   too_long && csv->separator == ',' ? "are there decimal commas?"
                                                                     : csv->forms);
        }
        kept += !row.is_comment;
    }
    csv->rows.count = kept;
    return true;
}

bool dcop_csv_read(dcop_csv *csv, const char *text) {
    bool is_xml = *dcop_skip_space(text) == '<';
    for (int known = 1; known >= 0 && !is_xml; known--) {
        for (const char *separator = ";\t,| "; (csv->separator = *separator); separator++) {
            split(csv, text, MOST_TITLE_LINES); /* a fault may come of the wrong separator */
            long first = find_rows(csv, known);
            if (first >= 0) {
                return dcop_csv_split(csv, text) && keep_rows(csv, (size_t)first);
            }
        }
    }
    csv->builder->line = 0;
    return dcop_build_fail(
        csv->builder, "this file %s; %s",
        is_xml ? "is XML" : "has no row of numbers, or a quote in it is not closed", csv->forms);
}
