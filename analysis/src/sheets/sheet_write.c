#include "sheets/sheet_write.h"

#include "base/nearest.h"
#include "sheets/numbers.h"
#include "sheets/tabular.h"
#include "sheets/terminal.h"

typedef struct {
    const char *name;
    const char *row_start, *between, *row_end, *null;
} style;

/* The two that fit a width have writers of their own. */
static const style styles[] = {[DCOP_AS_TABLE] = {.name = "table"},
                               [DCOP_AS_CSV] = {"csv", "", ",", "\n", ""},
                               [DCOP_AS_JSON] = {"json", "  {", ", ", "}", "null"},
                               [DCOP_AS_MARKDOWN] = {"markdown", "| ", " | ", " |\n", "-"},
                               [DCOP_AS_LATEX] = {.name = "latex"},
                               [DCOP_AS_HTML] = {"html", "<tr>", "", "</tr>\n", "&ndash;"}};

typedef struct {
    int decimals;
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

static void write_cell(FILE *out, dcop_cell cell, int decimals, dcop_sheet_format format) {
    if (cell.type == DCOP_CELL_TEXT) {
        dcop_write_text(out, cell.text, format);
    } else if (cell.type == DCOP_CELL_NULL) {
        fputs(styles[format].null, out);
    } else if (cell.type == DCOP_CELL_REAL && dcop_is_for_programs(format)) {
        fprintf(out, "%.15g", cell.real);
    } else {
        fputs(dcop_rounded(cell, decimals).text, out);
    }
}

/* If `cells` is NULL, this writes the names of the columns. */
static void write_row(FILE *out, const dcop_sheet *sheet, const dcop_cell *cells,
                      const column_look *looks, dcop_sheet_format format) {
    fputs(styles[format].row_start, out);
    for (size_t i = 0; i < sheet->columns.count; i++) {
        const char *name = sheet->columns.items[i];
        if (looks[i].is_margin) {
            if (cells && cells[i].type != DCOP_CELL_NULL) {
                fputs(" &plusmn; ", out);
                write_cell(out, cells[i], looks[i - 1].decimals, format);
            }
            continue;
        }

        fputs(i ? styles[format].between : "", out);
        if (format == DCOP_AS_JSON) {
            dcop_write_text(out, name, format);
            fputs(": ", out);
        } else if (format == DCOP_AS_HTML) {
            fprintf(out, "<%s%s>", cells ? "td" : "th", looks[i].numeric ? " class=n" : "");
        }
        if (cells) {
            write_cell(out, cells[i], looks[i].decimals, format);
        } else {
            dcop_write_text(out, dcop_is_typeset(format) ? dcop_heading_of(name).text : name,
                            format);
        }
    }
    fputs(styles[format].row_end, out);
}

static void write_head(FILE *out, const dcop_sheet *sheet, const column_look *looks,
                       dcop_sheet_format format) {
    if (format == DCOP_AS_JSON) {
        fputs("[", out);
        return;
    }
    fputs(format == DCOP_AS_HTML ? "<table>\n<thead>" : "", out);
    write_row(out, sheet, NULL, looks, format);
    fputs(format == DCOP_AS_HTML ? "<tbody>\n" : "", out);
    for (size_t i = 0; format == DCOP_AS_MARKDOWN && i < sheet->columns.count; i++) {
        fputs(looks[i].numeric ? "|--:" : "|---", out);
    }
    fputs(format == DCOP_AS_MARKDOWN ? "|\n" : "", out);
}

static void write_rows(dcop_scratch *scratch, FILE *out, const dcop_sheet *sheet,
                       dcop_sheet_format format) {
    column_look *looks = DCOP_SCRATCH_NEW(scratch, column_look, sheet->columns.count);
    for (size_t i = 0; !dcop_is_for_programs(format) && i < sheet->columns.count; i++) {
        looks[i] = (column_look){dcop_column_decimals(sheet, i), dcop_is_numeric(sheet, i),
                                 dcop_is_typeset(format) && dcop_joins_mean(sheet, i)};
    }
    write_head(out, sheet, looks, format);
    for (size_t row = 0; row < dcop_sheet_rows(sheet); row++) {
        if (format == DCOP_AS_JSON) {
            fputs(row ? ",\n" : "\n", out);
        }
        write_row(out, sheet, &sheet->cells.items[row * sheet->columns.count], looks, format);
    }
    fputs(format == DCOP_AS_JSON ? "\n]\n" : format == DCOP_AS_HTML ? "</table>\n" : "", out);
}

void dcop_write_cells(dcop_scratch *scratch, FILE *out, const dcop_sheet *sheet,
                      const dcop_table_look *look) {
    if (look->format == DCOP_AS_TABLE) {
        dcop_write_aligned(scratch, out, sheet);
    } else if (look->format == DCOP_AS_LATEX) {
        dcop_grid grid = dcop_grid_of(scratch, sheet, look->format);
        dcop_write_tabulars(out, &grid, 1, look->width_cm);
    } else {
        write_rows(scratch, out, sheet, look->format);
    }
}
