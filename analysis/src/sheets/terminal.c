#include "sheets/terminal.h"

#include "base/units.h"
#include "sheets/panels.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { USUAL_WIDTH = 80, ENDLESS = INT_MAX / 4, GAP = 2 };

int dcop_terminal_width(FILE *out) {
    if (!isatty(fileno(out))) {
        return ENDLESS;
    }
    const char *wish = getenv("COLUMNS");
    int64_t columns;
    if (wish && dcop_parse_integer(wish, &columns) && columns > 0) {
        return (int)DCOP_MIN(columns, ENDLESS);
    }
    struct winsize size = {0};
    return ioctl(fileno(out), TIOCGWINSZ, &size) == 0 && size.ws_col ? size.ws_col : USUAL_WIDTH;
}

void dcop_write_wrapped(FILE *out, const char *text, int column, int indent) {
    for (int room = dcop_terminal_width(out); *text; column = indent) {
        const char *line = text;
        dcop_write_plain(out, line, dcop_take_line(dcop_terminal_font, &text, room - column));
        indent = DCOP_MIN(indent, room / 2);
        fprintf(out, *text ? "\n%*s" : "%*s", *text ? indent : 0, "");
    }
}

static const char *shown(const dcop_entry *entry) {
    return entry->text ? entry->text : "-";
}

static int entry_width(const dcop_entry *entry) {
    return 2 * entry->is_indented +
           dcop_text_width(dcop_terminal_font, shown(entry), strlen(shown(entry)));
}

static void write_row(dcop_scratch *scratch, FILE *out, const dcop_panel *panel, size_t row) {
    int lines = dcop_row_lines(panel, dcop_terminal_font, row);
    for (int line = 0; line < lines; line++) {
        int spaces = 0; /* they are written only when something follows */
        for (const dcop_slot *it = panel->slots; it < panel->slots + panel->count; it++) {
            dcop_entry entry =
                dcop_entry_on_line(scratch, it, dcop_terminal_font, row, line, lines);
            int padding = it->width - entry_width(&entry);
            spaces += it->column->is_numeric ? padding : 0;
            if (*shown(&entry)) {
                fprintf(out, "%*s", spaces + 2 * entry.is_indented, "");
                dcop_write_text(out, shown(&entry), DCOP_AS_TABLE);
                spaces = 0;
            }
            spaces += GAP + (it->column->is_numeric ? 0 : padding);
        }
        fputc('\n', out);
    }
}

static bool is_whole(const dcop_panel *panel) {
    bool whole = !panel->next;
    for (size_t i = 0; i < panel->count; i++) {
        whole &= panel->slots[i].width >= panel->slots[i].wanted;
    }
    return whole;
}

void dcop_write_aligned(dcop_scratch *scratch, FILE *out, const dcop_sheet *sheet) {
    dcop_medium medium = {dcop_terminal_font, entry_width, NULL, GAP, dcop_terminal_width(out)};
    dcop_grid grid = dcop_grid_of(scratch, sheet, DCOP_AS_TABLE);
    const dcop_panel *panel = dcop_fit(&grid, &medium);
    if (panel && !is_whole(panel)) {
        grid = dcop_grouped(grid);
        panel = dcop_fit(&grid, &medium);
    }
    for (; panel; panel = panel->next) {
        write_row(scratch, out, panel, DCOP_HEADINGS);
        for (size_t row = 0; row < grid.rows; row++) {
            if (dcop_subheading_above(&grid, row)) {
                fputc('\n', out);
                dcop_write_wrapped(out, grid.subheadings[row], 0, GAP);
                fputc('\n', out);
            }
            write_row(scratch, out, panel, row);
        }
        fputs(panel->next ? "\n" : "", out);
    }
}
