#include "sheets/tabular.h"

#include "sheets/latex.h"
#include "sheets/panels.h"
#include "sheets/width.h"

#include <string.h>

/* Lengths are in tenths of a point, as those of dcop_latex_font. */
enum {
    LEAST_GAP = 50,
    MOST_GAP = 120,
    MARK = 40,
    LEAST_SPAN = 1400, /* that a line across the table may take, however narrow the columns */
    LINE = 95,
    GROUP_SPACE = 50,
    RULES = 200,      /* all those of one tabular, with their spaces */
    PANEL_SPACE = 80, /* between two tabulars */
    PAGE = 5000,      /* the 550 pt of LaTeX's article, less a caption */
    LINES_KEPT_TOGETHER = 12,
    FLOATS_HELD = 16 /* LaTeX stops when too many wait for a page */
};
static const double units_per_cm = 284.5;
/* So much of a width is used, for the sake of LaTeX's article with its 8.07 and 16.5 cm. */
static const double used_share = 0.94;

static const struct {
    const char *sign, *note;
} marks[DCOP_DOUBTS] = {
    [DCOP_SOME_RUNS] = {"\\dagger", "†\u00a0Not all runs count."},
    [DCOP_SMALLER_SAMPLE] = {"\\ast", "*\u00a0Of fewer problems than others."},
    [DCOP_WARNED_RUNS] = {"\\ddagger", "‡\u00a0Timing is in doubt."},
    [DCOP_NO_TREE_TIME] = {"\\mathsection", "§\u00a0Leaves out time to build a tree."}};

typedef struct {
    const dcop_grid *grid;
    const dcop_panel *panels;
    int room;
    const char *legend;
    FILE *out; /* NULL while the pages are only counted */
    int page, pages;
    int height; /* of what the page has so far */
} setter;

static int number_width(const char *number) {
    enum { MINUS = 38, POWER = 160 }; /* beyond the hyphen and the e that stand for them */
    return dcop_text_width(dcop_latex_font, number, strlen(number)) + (*number == '-') * MINUS +
           (strchr(number, 'e') ? POWER : 0);
}

static int entry_width(const dcop_entry *entry) {
    enum { PLUS_MINUS = 124, BOLD_PERCENT = 116 };
    const char *text = entry->text ? entry->text : "n";
    if (!entry->is_number) {
        return dcop_text_width(dcop_latex_font, text, strlen(text));
    }
    return number_width(text) * (entry->is_first ? BOLD_PERCENT : 100) / 100 +
           (entry->margin ? PLUS_MINUS + number_width(entry->margin) : 0);
}

static int overhang(const dcop_entry *entry) {
    return MARK * __builtin_popcount(entry->doubts);
}

static const char *legend_of(const dcop_grid *grid) {
    unsigned doubts = 0;
    bool has_first = false, has_margin = false;
    for (size_t i = 0; i < grid->column_count * grid->rows; i++) {
        const dcop_entry *entry = &grid->columns[i / grid->rows].entries[i % grid->rows];
        doubts |= entry->doubts;
        has_first |= entry->is_first;
        has_margin |= entry->margin != NULL;
    }
    const char *legend = dcop_joined(grid->scratch, has_margin ? "±\u00a095% interval." : "", " ",
                                     has_first ? "Bold: first in rank." : "");
    for (size_t i = 0; i < DCOP_DOUBTS; i++) {
        if (doubts >> i & 1) {
            legend = dcop_joined(grid->scratch, legend, " ", marks[i].note);
        }
    }
    return legend;
}

static void write_entry(FILE *out, const dcop_entry *entry) {
    if (entry->is_number) {
        const char *bold = strpbrk(entry->text, "-e") ? "{\\boldmath" : "\\textbf{";
        fputs(entry->is_first ? bold : "", out);
        dcop_write_latex_number(out, entry->text);
        fputs(entry->is_first ? "}" : "", out);
    } else if (entry->text) {
        fputs(entry->is_indented ? "~~" : "", out);
        dcop_write_latex(out, entry->text);
    } else {
        fputs("--", out);
    }
    if (entry->margin) {
        fputs(" $\\pm$ ", out);
        dcop_write_latex_number(out, entry->margin);
    }
    if (entry->doubts) {
        fputs("\\rlap{$^{", out);
        for (size_t i = 0; i < DCOP_DOUBTS; i++) {
            fputs(entry->doubts >> i & 1 ? marks[i].sign : "", out);
        }
        fputs("}$}", out);
    }
}

static void say(const setter *set, const char *latex) {
    if (set->out) {
        fputs(latex, set->out);
    }
}

static void set_line(setter *set, const dcop_panel *panel, size_t row, int line, int lines) {
    for (size_t i = 0; set->out && i < panel->count; i++) {
        dcop_entry entry = dcop_entry_on_line(set->grid->scratch, &panel->slots[i], dcop_latex_font,
                                              row, line, lines);
        say(set, i ? " & " : "");
        write_entry(set->out, &entry);
    }
    say(set, " \\\\\n");
    set->height += LINE;
}

/* Sets a text across the slots from `first` on. */
static void set_span(setter *set, const dcop_panel *panel, size_t first, const char *text,
                     bool is_italic) {
    int before = 0;
    for (size_t i = 0; i < first; i++) {
        before += panel->slots[i].width + panel->slots[i].overhang + LEAST_GAP;
    }
    int width = DCOP_MIN(DCOP_MAX(panel->width, LEAST_SPAN), set->room) - before;
    for (; *text; set->height += LINE) {
        const char *line = text;
        size_t length = dcop_take_line(dcop_latex_font, &text, is_italic ? width * 7 / 8 : width);
        for (size_t i = 0; i < first; i++) {
            say(set, " & ");
        }
        if (set->out) {
            fprintf(set->out, "\\multicolumn{%zu}{%s@{}}{%s", panel->count - first,
                    first ? "c" : "@{}l", is_italic ? "\\itshape " : "");
            dcop_write_latex(set->out,
                             DCOP_SCRATCH_FORMAT(set->grid->scratch, "%.*s", (int)length, line));
            say(set, "} \\\\\n");
        }
    }
}

static int gap_in(const dcop_panel *panel, int room) {
    int gap = LEAST_GAP + (room - panel->width) / DCOP_MAX((int)panel->count - 1, 1);
    return DCOP_MAX(DCOP_MIN(gap, MOST_GAP), LEAST_GAP) / 2 * 2;
}

static void write_preamble(FILE *out, const dcop_panel *panel, int gap) {
    fprintf(out,
            "{\\fontsize{8}{9.5}\\selectfont\\frenchspacing\\setlength{\\tabcolsep}{%gpt}%%\n"
            "\\noindent\\begin{tabular}{@{}",
            gap / 20.0);
    for (size_t i = 0; i < panel->count; i++) {
        int after = panel->slots[i].overhang + (i + 1 < panel->count ? gap : 0);
        fputc(panel->slots[i].column->is_numeric ? 'r' : 'l', out);
        if (panel->slots[i].overhang) {
            fprintf(out, "@{\\hspace{%gpt}}", after / 10.0);
        } else if (i + 1 == panel->count) {
            fputs("@{}", out);
        }
    }
    fputs("}\n\\toprule\n", out);
}

static void set_head(setter *set, const dcop_panel *panel) {
    if (set->out) {
        write_preamble(set->out, panel, gap_in(panel, set->room));
    }
    set->height += RULES;
    if (set->grid->spanner) {
        set_span(set, panel, panel->keys, set->grid->spanner, false);
        say(set, DCOP_SCRATCH_FORMAT(set->grid->scratch, "\\cmidrule{%zu-%zu}\n", panel->keys + 1,
                                     panel->count));
        set->height += GROUP_SPACE;
    }
    int lines = dcop_row_lines(panel, dcop_latex_font, DCOP_HEADINGS);
    for (int line = 0; line < lines; line++) {
        set_line(set, panel, DCOP_HEADINGS, line, lines);
    }
    say(set, "\\midrule\n");
}

static void set_foot(setter *set, const dcop_panel *panel, bool ends_page) {
    say(set, "\\bottomrule\n");
    set_span(set, panel, 0, ends_page ? set->legend : "", false);
    if (ends_page && set->pages > 1) {
        set_span(set, panel, 0,
                 DCOP_SCRATCH_FORMAT(set->grid->scratch, "Part %d of %d.", set->page, set->pages),
                 false);
    }
    say(set, "\\end{tabular}}%\n");
}

static void set_subheading(setter *set, const dcop_panel *panel, const char *text, bool is_first) {
    if (text) {
        say(set, is_first ? "" : "\\addlinespace[4pt]\n");
        set->height += is_first ? 0 : GROUP_SPACE;
        set_span(set, panel, 0, text, true);
    }
}

/* The height of the rows up to `end` with their subheadings, or some height beyond a page's. */
static int height_of(const setter *set, const dcop_panel *panel, size_t row, size_t end) {
    setter trial = {set->grid, .room = set->room};
    for (; row < end && trial.height <= PAGE; row++) {
        set_subheading(&trial, panel, dcop_subheading_above(set->grid, row), false);
        trial.height += LINE * dcop_row_lines(panel, dcop_latex_font, row);
    }
    return trial.height;
}

/* It leaves a line for the number of the part. */
static int room_for_rows(const setter *set, const dcop_panel *panel) {
    setter trial = {set->grid, .room = set->room};
    set_span(&trial, panel, 0, set->legend, false);
    return PAGE - trial.height - LINE;
}

static void turn_page(setter *set, const dcop_panel *panel) {
    set_foot(set, panel, true);
    if (set->out) {
        dcop_write_float_break(set->out, set->page % FLOATS_HELD == 0);
    }
    set->page++;
    set->height = 0;
}

/* A short group stays on one page, and so does a row that is not very high. */
static int height_to_keep(const setter *set, const dcop_panel *panel, size_t row) {
    const dcop_grid *grid = set->grid;
    size_t end = row + 1;
    while (dcop_subheading_above(grid, row) && end < grid->rows &&
           !dcop_subheading_above(grid, end)) {
        end++;
    }
    int height = height_of(set, panel, row, end);
    return DCOP_MIN(height, LINES_KEPT_TOGETHER * LINE);
}

static void set_rows(setter *set, const dcop_panel *panel) {
    const dcop_grid *grid = set->grid;
    int bottom = room_for_rows(set, panel);
    for (size_t row = 0; row < grid->rows; row++) {
        int lines = dcop_row_lines(panel, dcop_latex_font, row);
        for (int line = 0; line < lines; line++) {
            int needed = line ? LINE : height_to_keep(set, panel, row);
            if ((row || line) && set->height + needed > bottom) {
                turn_page(set, panel);
                set_head(set, panel);
                set_subheading(set, panel, grid->subheadings ? grid->subheadings[row] : NULL, true);
            } else if (line == 0) {
                set_subheading(set, panel, dcop_subheading_above(grid, row), row == 0);
            }
            set_line(set, panel, row, line, lines);
        }
    }
}

static bool has_room_for(const setter *set, const dcop_panel *panel) {
    setter trial = {set->grid, .room = set->room, .height = set->height + PANEL_SPACE};
    set_head(&trial, panel);
    return trial.height + height_of(set, panel, 0, set->grid->rows) <= room_for_rows(set, panel);
}

static void set_panels(setter *set) {
    set->page = 1;
    set->height = 0;
    for (const dcop_panel *panel = set->panels; panel; panel = panel->next) {
        set_head(set, panel);
        set_rows(set, panel);
        if (panel->next && !has_room_for(set, panel->next)) {
            turn_page(set, panel);
        } else {
            set_foot(set, panel, !panel->next);
            say(set, panel->next ? "\\par\\medskip\n" : "");
            set->height += PANEL_SPACE;
        }
    }
    set->pages = set->page;
}

/* A further page weighs more than a further panel, a broken word or much wrapping. */
static int count_flaws(const setter *set) {
    int flaws = 4 * (set->pages - 1);
    for (const dcop_panel *panel = set->panels; panel; panel = panel->next) {
        bool breaks_word = false, is_cramped = false;
        for (const dcop_slot *it = panel->slots; it < panel->slots + panel->count; it++) {
            breaks_word |= it->width < it->widest_word;
            is_cramped |= 2 * it->width < it->wanted;
        }
        flaws += (panel->next ? 2 : 0) + (breaks_word || is_cramped);
    }
    return flaws;
}

static setter lay_out(const dcop_grid *grid, double width_cm) {
    dcop_medium medium = {dcop_latex_font, entry_width, overhang, LEAST_GAP,
                          (int)(width_cm * used_share * units_per_cm)};
    setter set = {grid, dcop_fit(grid, &medium), medium.room, .legend = legend_of(grid)};
    set_panels(&set);
    return set;
}

void dcop_write_tabulars(FILE *out, const dcop_grid *grids, size_t count, double width_cm) {
    double chosen_cm = width_cm ? width_cm : DCOP_COLUMN_CM;
    setter best = lay_out(grids, chosen_cm);
    for (size_t i = 1; i < (width_cm ? count : 2 * count) && count_flaws(&best) > 0; i++) {
        double cm = i < count ? chosen_cm : DCOP_PAGE_CM;
        setter other = lay_out(&grids[i % count], cm);
        if (count_flaws(&other) < count_flaws(&best)) {
            best = other;
            chosen_cm = cm;
        }
    }
    fprintf(out, "%% Needs \\usepackage{booktabs}, and fits %g cm%s.", chosen_cm,
            chosen_cm == DCOP_PAGE_CM ? ": use table* among two columns" : "");
    if (best.pages > 1) {
        fprintf(out, " It has %d parts, each of which fits a page.", best.pages);
    }
    fputc('\n', out);
    best.out = out;
    set_panels(&best);
}

void dcop_write_float_break(FILE *out, bool clears_page) {
    /* A float's own group is of type 4, a vertical box. Within a further group it cannot end. */
    fprintf(out,
            "%% Directly inside table or table*, this begins another such float.\n"
            "\\edef\\dcopfloat{\\csname @currenvir\\endcsname}\\def\\dcopnext{\\par\\bigskip}%%\n"
            "\\def\\dcopif#1{\\def\\dcopname{#1}\\ifx\\dcopname\\dcopfloat"
            "\\ifnum\\currentgrouptype=4\n"
            "  \\def\\dcopnext{\\end{#1}%s\\begin{#1}[tp]\\centering}\\fi\\fi}%%\n"
            "\\dcopif{table}\\dcopif{table*}\\dcopnext\n",
            clears_page ? "\\clearpage" : "");
}
