#include "sheets/sheet.h"

#include "base/nearest.h"
#include "base/units.h"
#include "sheets/latex.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

typedef struct {
    const char *name;
    const char *row_start, *between, *row_end, *null;
} style;

static const style styles[] = {[DCOP_AS_TABLE] = {"table", "", "  ", "\n", "-"},
                               [DCOP_AS_CSV] = {"csv", "", ",", "\n", ""},
                               [DCOP_AS_JSON] = {"json", "  {", ", ", "}", "null"},
                               [DCOP_AS_MARKDOWN] = {"markdown", "| ", " | ", " |\n", "-"},
                               [DCOP_AS_LATEX] = {"latex", "", " & ", " \\\\\n", "--"},
                               [DCOP_AS_HTML] = {"html", "<tr>", "", "</tr>\n", "&ndash;"}};

typedef struct {
    int width, decimals;
    bool numeric;
    bool is_margin; /* it shares the cell before it */
} column_look;

bool dcop_sheet_format_find(const char *name, dcop_sheet_format *format, dcop_error *error) {
    dcop_nearest nearest = {.typed = name};
    for (*format = DCOP_AS_TABLE; *format < DCOP_AS_HTML; ++*format) {
        if (dcop_nearest_offer(&nearest, styles[*format].name)) {
            return true;
        }
    }
    dcop_nearest_refuse(&nearest, "format", error);
    return false;
}

/* The decimals that show four significant digits, but at most three, and no zeros at the end. */
static int decimals_for(double real) {
    int decimals = real == 0 ? 0 : (int)fmax(0, fmin(3 - floor(log10(fabs(real))), 3));
    while (decimals > 0 && fmod(round(real * pow(10, decimals)), 10) == 0) {
        decimals--;
    }
    return decimals;
}

static dcop_label number_label(dcop_cell cell, int decimals, dcop_sheet_format format) {
    dcop_label label;
    double size = fabs(cell.real);
    if (cell.type == DCOP_CELL_INTEGER) {
        snprintf(label.text, sizeof label.text, "%" PRId64, cell.integer);
    } else if (format == DCOP_AS_CSV || format == DCOP_AS_JSON) {
        snprintf(label.text, sizeof label.text, "%.15g", cell.real);
    } else if (size >= 1e15 || (size > 0 && size < 0.001)) {
        snprintf(label.text, sizeof label.text, "%.2g", cell.real);
    } else {
        snprintf(label.text, sizeof label.text, "%.*f", decimals, cell.real);
    }
    return label;
}

/* Counts the characters of UTF-8 text, by leaving out the bytes that continue one. */
static int letters(const char *text) {
    int count = 0;
    for (const char *c = text; *c; c++) {
        count += (*c & 0xc0) != 0x80;
    }
    return count;
}

static int cell_width(dcop_cell cell, int decimals) {
    if (cell.type == DCOP_CELL_NULL || cell.type == DCOP_CELL_TEXT) {
        return cell.type == DCOP_CELL_NULL ? 1 : letters(cell.text);
    }
    return letters(number_label(cell, decimals, DCOP_AS_TABLE).text);
}

static column_look look_at(const dcop_sheet *sheet, size_t column, dcop_sheet_format format) {
    column_look look = {.width = letters(sheet->columns.items[column]), .numeric = true};
    size_t rows = format == DCOP_AS_CSV || format == DCOP_AS_JSON ? 0 : dcop_sheet_rows(sheet);
    for (size_t row = 0; row < rows; row++) {
        dcop_cell cell = dcop_sheet_at(sheet, row, column);
        look.numeric &= cell.type != DCOP_CELL_TEXT;
        if (cell.type == DCOP_CELL_REAL && look.decimals < 3) {
            look.decimals = (int)fmax(look.decimals, decimals_for(cell.real));
        }
    }
    for (size_t row = 0; format == DCOP_AS_TABLE && row < rows; row++) {
        int width = cell_width(dcop_sheet_at(sheet, row, column), look.decimals);
        look.width = DCOP_MAX(look.width, width);
    }
    return look;
}

static void write_cell(FILE *out, dcop_cell cell, int decimals, dcop_sheet_format format) {
    if (cell.type == DCOP_CELL_TEXT) {
        dcop_write_text(out, cell.text, format);
    } else if (cell.type == DCOP_CELL_NULL) {
        fputs(styles[format].null, out);
    } else if (format == DCOP_AS_LATEX) {
        dcop_write_latex_number(out, number_label(cell, decimals, format).text);
    } else {
        fputs(number_label(cell, decimals, format).text, out);
    }
}

static void write_margin(FILE *out, dcop_cell cell, int decimals, dcop_sheet_format format) {
    if (cell.type != DCOP_CELL_NULL) {
        fputs(format == DCOP_AS_LATEX ? " $\\pm$ " : " &plusmn; ", out);
        write_cell(out, cell, decimals, format);
    }
}

/* If `cells` is NULL, this writes the names of the columns. */
static void write_row(FILE *out, const dcop_sheet *sheet, const dcop_cell *cells,
                      const column_look *looks, dcop_sheet_format format) {
    fputs(styles[format].row_start, out);
    for (size_t i = sheet->group_columns; i < sheet->columns.count; i++) {
        if (looks[i].is_margin) {
            write_margin(out, cells ? cells[i] : (dcop_cell){0}, looks[i - 1].decimals, format);
            continue;
        }

        dcop_heading heading;
        dcop_cell cell =
            cells ? cells[i] : (dcop_cell){DCOP_CELL_TEXT, .text = sheet->columns.items[i]};
        if (!cells && dcop_is_typeset(format)) {
            heading = dcop_heading_of(cell.text);
            cell.text = heading.text;
        }
        int padding =
            format == DCOP_AS_TABLE ? looks[i].width - cell_width(cell, looks[i].decimals) : 0;
        fputs(i > sheet->group_columns ? styles[format].between : "", out);
        if (format == DCOP_AS_JSON) {
            dcop_write_text(out, sheet->columns.items[i], format);
            fputs(": ", out);
        } else if (format == DCOP_AS_HTML) {
            fprintf(out, "<%s%s>", cells ? "td" : "th", looks[i].numeric ? " class=n" : "");
        } else if (padding && looks[i].numeric) {
            fprintf(out, "%*s", padding, "");
        }
        if (!cells && format == DCOP_AS_LATEX && looks[i].numeric) {
            dcop_write_latex_heading(out, cell.text);
        } else {
            write_cell(out, cell, looks[i].decimals, format);
        }
        if (padding && !looks[i].numeric && i + 1 < sheet->columns.count) {
            fprintf(out, "%*s", padding, "");
        }
    }
    fputs(styles[format].row_end, out);
}

static void write_subheading(FILE *out, const dcop_sheet *sheet, size_t row,
                             const column_look *looks) {
    size_t span = 0;
    for (size_t i = sheet->group_columns; i < sheet->columns.count; i++) {
        span += !looks[i].is_margin;
    }
    fprintf(out, "%s\\multicolumn{%zu}{l}{\\emph{", row ? "\\addlinespace\n" : "", span);
    for (size_t i = 0; i < sheet->group_columns; i++) {
        fputs(i ? "; " : "", out);
        dcop_write_latex(out, dcop_sheet_at(sheet, row, i).text);
    }
    fputs("}} \\\\\n", out);
}

static void write_head(FILE *out, const dcop_sheet *sheet, const column_look *looks,
                       dcop_sheet_format format) {
    if (format == DCOP_AS_JSON) {
        fputs("[", out);
        return;
    }
    if (format == DCOP_AS_LATEX) {
        fputs("\\begin{tabular}{", out);
        for (size_t i = sheet->group_columns; i < sheet->columns.count; i++) {
            fputs(looks[i].is_margin ? "" : looks[i].numeric ? "r" : "l", out);
        }
        fputs("}\n\\toprule\n", out);
    }
    fputs(format == DCOP_AS_HTML ? "<table>\n<thead>" : "", out);
    write_row(out, sheet, NULL, looks, format);
    fputs(format == DCOP_AS_LATEX ? "\\midrule\n" : format == DCOP_AS_HTML ? "<tbody>\n" : "", out);
    for (size_t i = 0; format == DCOP_AS_MARKDOWN && i < sheet->columns.count; i++) {
        fputs(looks[i].numeric ? "|--:" : "|---", out);
    }
    fputs(format == DCOP_AS_MARKDOWN ? "|\n" : "", out);
}

bool dcop_sheet_write(FILE *out, const dcop_sheet *sheet, dcop_sheet_format format,
                      dcop_error *error) {
    static const char *const ends[] = {[DCOP_AS_JSON] = "\n]\n",
                                       [DCOP_AS_LATEX] = "\\bottomrule\n\\end{tabular}\n",
                                       [DCOP_AS_HTML] = "</table>\n"};
    column_look *looks =
        sheet->arena.failed ? NULL : calloc(sheet->columns.count + 1, sizeof *looks);
    if (!looks) {
        return dcop_fail_memory(error);
    }
    for (size_t i = 0; i < sheet->columns.count; i++) {
        looks[i] = look_at(sheet, i, format);
        looks[i].is_margin = i > 0 && dcop_is_typeset(format) && looks[i].numeric &&
                             looks[i - 1].numeric && !looks[i - 1].is_margin &&
                             dcop_is_margin(sheet->columns.items[i]);
    }
    write_head(out, sheet, looks, format);
    for (size_t row = 0; row < dcop_sheet_rows(sheet); row++) {
        if (format == DCOP_AS_JSON) {
            fputs(row ? ",\n" : "\n", out);
        }
        if (sheet->group_columns > 0 && dcop_sheet_starts_group(sheet, row, sheet->group_columns)) {
            write_subheading(out, sheet, row, looks);
        }
        write_row(out, sheet, &sheet->cells.items[row * sheet->columns.count], looks, format);
    }
    fputs(ends[format] ? ends[format] : "", out);
    free(looks);
    return true;
}
