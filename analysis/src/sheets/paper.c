#include "sheets/paper.h"

#include "formats/text.h"
#include "sheets/columns.h"
#include "sheets/labels.h"
#include "sheets/numbers.h"
#include "sheets/pivot.h"
#include "sheets/width.h"

#include <math.h>
#include <string.h>

/* The figures that a paper prints beside the labels, each with its margin. In a|b, b is printed
 * only if it has a number in a row where runs count and a has none. A sheet with no recipe keeps
 * all its columns. */
typedef struct {
    const char *telling;       /* the recipe is for the sheets that have these columns */
    const char *plain, *swept; /* `swept` is NULL where conditions never become columns */
    double width_cm;
} recipe;

#define GAP "gap_percent|above_best_known_percent|value"
static const recipe recipes[] = {
    {"p_against_previous", "rank n value p_against_previous runtime_ms", "value|rank",
     DCOP_COLUMN_CM},
    {"chance_percent", "rank chance_percent " GAP, GAP, 0},
    {"recovered_percent", "n " GAP " feasible_percent recovery_ms", GAP, 0},
    {"busiest_energy_j", "n energy_j busiest_energy_j active_energy_j", "energy_j", 0},
    {"runtime_bias", "n runtime_bias runtime_median runtime_worst value_bias", NULL, 0},
    {"depth_saving", "n depth_saving runtime_saving times_faster", "runtime_saving|depth_saving",
     0},
    {"simulated_ms unfinished", "value depth_ms runtime_ms bytes", "value runtime_ms", 0},
    {"metric mean", "n mean", "mean", 0},
    {"phase end_ms", "n end_ms messages bytes", "end_ms", 0},
    {"revealed_percent", "n revealed_percent", "revealed_percent", 0},
    {"status runs", "runs", "runs", 0},
    {"pearson", "n pearson ci_low ci_high spearman within_sizes", NULL, 0},
    {"max_separator", "n max_separator largest_message_bytes largest_message_packets", NULL, 0}};

static const recipe *recipe_for(dcop_scratch *scratch, const dcop_sheet *sheet) {
    for (const recipe *it = recipes; it < recipes + DCOP_COUNT(recipes); it++) {
        bool fits = true;
        for (char *rest = DCOP_SCRATCH_FORMAT(scratch, "%s", it->telling); fits && rest;) {
            fits = dcop_find_column(sheet, strsep(&rest, " ")) != DCOP_NO_COLUMN;
        }
        if (fits) {
            return it;
        }
    }
    return NULL;
}

static double number_at(const dcop_sheet *sheet, size_t row, size_t column) {
    return column == DCOP_NO_COLUMN ? NAN : dcop_cell_number(dcop_sheet_at(sheet, row, column));
}

static void choose_figure(dcop_scratch *scratch, const dcop_sheet *sheet, char *alternatives,
                          dcop_choice *choice) {
    bool *is_covered = DCOP_SCRATCH_NEW(scratch, bool, dcop_sheet_rows(sheet));
    size_t n = dcop_find_column(sheet, "n");
    for (bool is_first = true; alternatives; is_first = false) {
        size_t column = dcop_find_column(sheet, strsep(&alternatives, "|"));
        bool adds = is_first && dcop_sheet_rows(sheet) == 0;
        for (size_t row = 0; row < dcop_sheet_rows(sheet); row++) {
            bool has_number = !isnan(number_at(sheet, row, column));
            adds |= has_number && !is_covered[row] && (is_first || number_at(sheet, row, n) > 0);
            is_covered[row] |= has_number;
        }
        if (adds) {
            dcop_choose(choice, column);
            dcop_choose(choice, dcop_joins_mean(sheet, column + 1) ? column + 1 : DCOP_NO_COLUMN);
        }
    }
}

static dcop_choice choose_figures(dcop_scratch *scratch, const dcop_sheet *sheet,
                                  const char *figures) {
    dcop_choice wanted = dcop_empty_choice(scratch, sheet);
    for (char *rest = figures ? DCOP_SCRATCH_FORMAT(scratch, "%s", figures) : NULL; rest;) {
        choose_figure(scratch, sheet, strsep(&rest, " "), &wanted);
    }
    return wanted;
}

/* The labels and the figures, in the sheet's order. With no figures, it is all that hold anything.
 */
static dcop_choice among_labels(dcop_scratch *scratch, const dcop_sheet *sheet,
                                dcop_choice figures) {
    dcop_choice choice = dcop_empty_choice(scratch, sheet);
    for (size_t i = 0; i < sheet->columns.count; i++) {
        if (!dcop_is_blank(sheet, i) && (figures.count == 0 || dcop_is_chosen(&figures, i) ||
                                         dcop_is_label(sheet->columns.items[i]))) {
            dcop_choose(&choice, i);
        }
    }
    return choice;
}

/* The labels that the user has not named come first, since the rows mean nothing without them. */
static dcop_choice with_labels(dcop_scratch *scratch, const dcop_sheet *sheet, dcop_choice named) {
    dcop_choice choice = dcop_empty_choice(scratch, sheet);
    for (size_t i = 0; i < sheet->columns.count; i++) {
        if (dcop_is_label(sheet->columns.items[i]) && !dcop_is_chosen(&named, i) &&
            !dcop_is_blank(sheet, i)) {
            dcop_choose(&choice, i);
        }
    }
    for (size_t i = 0; i < named.count; i++) {
        dcop_choose(&choice, named.columns[i]);
    }
    return choice;
}

typedef enum { ABOVE_ZERO, BELOW_N, BETWEEN_ZERO_AND_N, SAYS_LEFT_OUT } symptom;

/* A figure is marked where a column that is not printed casts doubt on it. */
static const struct {
    const char *column;
    symptom symptom;
    dcop_doubt doubt;
    const char *figures; /* NULL for all */
} doubts[] = {
    {"left_out", ABOVE_ZERO, DCOP_SOME_RUNS, NULL},
    {"failed", ABOVE_ZERO, DCOP_SOME_RUNS, NULL},
    {"unfinished", ABOVE_ZERO, DCOP_SOME_RUNS, NULL},
    {"answered", BELOW_N, DCOP_SOME_RUNS,
     "value gap_percent gap_p90 above_best_known_percent above_best_known_p90 behind_first "
     "value_bias"},
    {"timed", BELOW_N, DCOP_SOME_RUNS,
     "runtime_bias runtime_median runtime_worst runtime_saving times_faster"},
    {"optima_known", BETWEEN_ZERO_AND_N, DCOP_SOME_RUNS,
     "gap_percent gap_p90 above_best_known_percent above_best_known_p90"},
    {"warned", ABOVE_ZERO, DCOP_WARNED_RUNS, NULL},
    {"tree_time", SAYS_LEFT_OUT, DCOP_NO_TREE_TIME,
     "runtime_ms chance_percent gap_percent above_best_known_percent"}};

static bool shows(symptom kind, dcop_cell cell, double n) {
    double count = dcop_cell_number(cell);
    if (kind == SAYS_LEFT_OUT) {
        return cell.type == DCOP_CELL_TEXT && strstr(cell.text, "left out");
    }
    return (kind == BELOW_N || count > 0) && (kind == ABOVE_ZERO || count < n);
}

static void mark_doubts(dcop_grid_column *figure, const dcop_sheet *sheet,
                        const dcop_choice *choice) {
    size_t n = dcop_find_column(sheet, "n");
    for (size_t i = 0; i < DCOP_COUNT(doubts); i++) {
        size_t column = dcop_find_column(sheet, doubts[i].column);
        if (column == DCOP_NO_COLUMN || dcop_is_chosen(choice, column) ||
            (doubts[i].figures && !dcop_is_among(figure->name, doubts[i].figures))) {
            continue;
        }
        for (size_t row = 0; row < dcop_sheet_rows(sheet); row++) {
            if (figure->entries[row].text &&
                shows(doubts[i].symptom, dcop_sheet_at(sheet, row, column),
                      number_at(sheet, row, n))) {
                figure->entries[row].doubts |= 1U << doubts[i].doubt;
            }
        }
    }
}

static dcop_grid marked_grid(dcop_scratch *scratch, const dcop_sheet *sheet, dcop_choice choice) {
    dcop_sheet chosen = dcop_chosen_sheet(scratch, sheet, &choice, true);
    dcop_grid grid = dcop_grid_of(scratch, &chosen, DCOP_AS_LATEX);
    size_t rank = dcop_find_column(sheet, "rank");
    bool hides_rank = rank != DCOP_NO_COLUMN && !dcop_is_chosen(&choice, rank);
    for (dcop_grid_column *it = grid.columns; it < grid.columns + grid.column_count; it++) {
        if (it->is_numeric && !it->is_label &&
            !dcop_is_among(it->name, "n rank p_against_previous pearson_low pearson_high")) {
            mark_doubts(it, sheet, &choice);
        }
        /* These are the figures that a rank goes by. */
        bool is_ranked =
            dcop_is_among(it->name, "value gap_percent above_best_known_percent runtime_saving");
        for (size_t row = 0; hides_rank && is_ranked && row < grid.rows; row++) {
            it->entries[row].is_first =
                it->entries[row].is_number && number_at(sheet, row, rank) == 1;
        }
    }
    return grid;
}

static const char *describe_runs(dcop_scratch *scratch, const dcop_sheet *sheet) {
    size_t n = dcop_find_column(sheet, "n");
    double least = NAN, most = NAN;
    for (size_t row = 0; row < dcop_sheet_rows(sheet); row++) {
        least = fmin(least, number_at(sheet, row, n));
        most = fmax(most, number_at(sheet, row, n));
    }
    return isnan(most)    ? ""
           : least < most ? DCOP_SCRATCH_FORMAT(scratch, "n from %.0f to %.0f", least, most)
                          : DCOP_SCRATCH_FORMAT(scratch, "n=%.0f", most);
}

static void add_arrangements(dcop_paper_table *table, dcop_grid grid) {
    dcop_grid grouped = dcop_grouped(grid);
    if (grouped.subheadings) {
        table->arrangements[table->count++] = grouped;
    }
    table->arrangements[table->count++] = grid;
}

/* The columns are best the deadlines, then a swept setting, then other conditions. The rivals
 * become columns only to save room, and only in a sweep. */
static int fitness_as_columns(const dcop_grid_column *label) {
    return strcmp(label->name, "deadline_s") == 0 ? 4
           : label->is_setting                    ? 3
           : dcop_names_rivals(label)             ? 1
                                                  : 2 * label->is_label;
}

static void add_pivots(dcop_paper_table *table, const dcop_grid *grid) {
    for (int fitness = 4; fitness > (table->count ? 0 : 1); fitness--) {
        for (size_t i = 0; i < grid->column_count; i++) {
            dcop_grid pivoted;
            if (fitness_as_columns(&grid->columns[i]) == fitness && dcop_pivot(grid, i, &pivoted)) {
                add_arrangements(table, pivoted);
            }
        }
    }
}

dcop_paper_table dcop_for_paper(dcop_scratch *scratch, const dcop_sheet *sheet,
                                const char *columns) {
    const recipe *how = recipe_for(scratch, sheet);
    bool may_pivot = dcop_sheet_rows(sheet) > 0;
    dcop_choice plain, swept;
    if (columns) {
        dcop_choice named = dcop_choose_named(scratch, sheet, columns);
        for (size_t i = 0; i < named.count; i++) {
            may_pivot &= !dcop_is_label(sheet->columns.items[named.columns[i]]) &&
                         dcop_is_numeric(sheet, named.columns[i]);
        }
        plain = swept = with_labels(scratch, sheet, named);
    } else {
        plain =
            among_labels(scratch, sheet, choose_figures(scratch, sheet, how ? how->plain : NULL));
        swept = choose_figures(scratch, sheet, how ? how->swept : NULL);
        may_pivot &= swept.count > 0;
        swept = may_pivot ? among_labels(scratch, sheet, swept) : plain;
    }

    dcop_grid rows = marked_grid(scratch, sheet, plain), sweep = marked_grid(scratch, sheet, swept);
    dcop_paper_table table = {.width_cm = how && !columns ? how->width_cm : 0,
                              .shared = dcop_factor_labels(&rows)};
    dcop_factor_labels(&sweep);
    table.shared = dcop_joined(scratch, table.shared, "; ", describe_runs(scratch, sheet));
    table.arrangements = DCOP_SCRATCH_NEW(scratch, dcop_grid, 2 * sweep.column_count + 2);
    if (may_pivot) {
        add_pivots(&table, &sweep);
    }
    add_arrangements(&table, rows);
    return table;
}
