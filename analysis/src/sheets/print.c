/* Prints the columns of a sheet that are asked for or usual, under its title if it has one. */
#include "sheets/sheet.h"

#include "formats/text.h"
#include "sheets/columns.h"
#include "sheets/paper.h"
#include "sheets/sheet_write.h"
#include "sheets/tabular.h"
#include "sheets/terminal.h"

#include <string.h>

static bool same_cell(dcop_cell a, dcop_cell b) {
    return a.type == b.type &&
           (a.type == DCOP_CELL_NULL || (a.type == DCOP_CELL_TEXT && strcmp(a.text, b.text) == 0));
}

/* Whether a column can be left out of the table. It must be a label of the saved queries, or a
 * figure that many studies lack, and be empty or have the same text in every row. That text then
 * goes into the caption. */
static bool says_nothing(const dcop_sheet *sheet, size_t column) {
    size_t rows = dcop_sheet_rows(sheet);
    if (rows == 0 ||
        !dcop_is_among(sheet->columns.items[column],
                       " family method instances on network density agents runtime_ms "
                       "runtime_saving runtime_margin times_faster within_sizes within_low "
                       "within_high gap_percent gap_margin gap_p90 above_best_known_percent "
                       "above_best_known_margin above_best_known_p90 energy_j energy_margin ")) {
        return false;
    }
    for (size_t row = 0; row < rows; row++) {
        if (!same_cell(dcop_sheet_at(sheet, 0, column), dcop_sheet_at(sheet, row, column))) {
            return false;
        }
    }
    return true;
}

static void write_caption(dcop_scratch *scratch, FILE *out, const dcop_table_look *look,
                          const char *shared) {
    const char *caption =
        *shared ? DCOP_SCRATCH_FORMAT(scratch, "%s (%s)", look->title, shared) : look->title;
    caption = dcop_joined(scratch, caption, "; ", look->caveat ? look->caveat : "");
    dcop_sheet_format format = look->format;
    fputs(format == DCOP_AS_LATEX ? "% " : format == DCOP_AS_HTML ? "<p class=caption>" : "", out);
    if (format == DCOP_AS_TABLE) {
        dcop_write_wrapped(out, caption, 0, 0);
    } else {
        dcop_write_text(out, caption, format);
    }
    fputs(format == DCOP_AS_HTML ? "</p>\n" : format == DCOP_AS_LATEX ? "\n" : "\n\n", out);
}

static dcop_choice choose_usual(dcop_scratch *scratch, const dcop_sheet *sheet,
                                dcop_sheet_format format) {
    dcop_choice choice = dcop_empty_choice(scratch, sheet);
    for (size_t i = 0; i < sheet->columns.count; i++) {
        if (!says_nothing(sheet, i) && !(dcop_is_typeset(format) && dcop_is_blank(sheet, i))) {
            dcop_choose(&choice, i);
        }
    }
    return choice;
}

static const char *shared_labels(dcop_scratch *scratch, const dcop_sheet *sheet,
                                 const dcop_choice *choice) {
    const char *shared = "";
    for (size_t i = 0; i < sheet->columns.count; i++) {
        if (!dcop_is_chosen(choice, i) && says_nothing(sheet, i) &&
            dcop_sheet_at(sheet, 0, i).type == DCOP_CELL_TEXT) {
            shared = dcop_joined(scratch, shared, "; ", dcop_sheet_at(sheet, 0, i).text);
        }
    }
    return shared;
}

typedef struct {
    const dcop_sheet *sheet;
    const dcop_table_look *look;
} order;

static void print(dcop_scratch *scratch, FILE *out, const void *what) {
    const dcop_sheet *sheet = ((const order *)what)->sheet;
    const dcop_table_look *look = ((const order *)what)->look;
    bool has_caption = look->title && !dcop_is_for_programs(look->format);
    if (has_caption && look->format == DCOP_AS_LATEX) {
        dcop_paper_table table = dcop_for_paper(scratch, sheet, look->columns);
        write_caption(scratch, out, look, table.shared);
        dcop_write_tabulars(out, table.arrangements, table.count,
                            look->width_cm ? look->width_cm : table.width_cm);
    } else if (has_caption || look->columns) {
        dcop_choice choice = look->columns ? dcop_choose_named(scratch, sheet, look->columns)
                                           : choose_usual(scratch, sheet, look->format);
        if (has_caption) {
            write_caption(scratch, out, look, shared_labels(scratch, sheet, &choice));
        }
        dcop_sheet chosen = dcop_chosen_sheet(scratch, sheet, &choice,
                                              has_caption || dcop_is_typeset(look->format));
        dcop_write_cells(scratch, out, &chosen, look);
    } else {
        dcop_write_cells(scratch, out, sheet, look);
    }
}

bool dcop_sheet_print(FILE *out, const dcop_sheet *sheet, const dcop_table_look *look,
                      dcop_error *error) {
    return sheet->arena.failed ? dcop_fail_memory(error)
                               : dcop_with_scratch(print, out, &(order){sheet, look}, error);
}

bool dcop_sheet_write(FILE *out, const dcop_sheet *sheet, dcop_sheet_format format,
                      dcop_error *error) {
    return dcop_sheet_print(out, sheet, &(dcop_table_look){.format = format}, error);
}
