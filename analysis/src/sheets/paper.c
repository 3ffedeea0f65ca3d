#include "sheets/paper.h"

#include "sheets/columns.h"
#include "sheets/labels.h"
#include "sheets/marks.h"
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
    {"recovered_percent", "n " GAP " feasible_percent recovery_ms",
     GAP " feasible_percent recovery_ms", 0},
    {"busiest_energy_j", "n energy_j busiest_energy_j active_energy_j", "energy_j", 0},
    {"runtime_bias", "n runtime_bias runtime_median runtime_worst value_bias", NULL, 0},
    {"depth_saving", "n depth_saving runtime_saving times_faster", "runtime_saving|depth_saving",
     0},
    {"simulated_ms unfinished", "depth_ms runtime_ms bytes", "runtime_ms|depth_ms", 0},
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

static void choose_figure(dcop_scratch *scratch, const dcop_sheet *sheet, char *alternatives,
                          dcop_choice *choice) {
    bool *is_covered = DCOP_SCRATCH_NEW(scratch, bool, dcop_sheet_rows(sheet));
    size_t n = dcop_find_column(sheet, "n");
    for (bool is_first = true; alternatives; is_first = false) {
        size_t column = dcop_find_column(sheet, strsep(&alternatives, "|"));
        bool adds = is_first && dcop_sheet_rows(sheet) == 0;
        for (size_t row = 0; row < dcop_sheet_rows(sheet); row++) {
            bool has_number = !isnan(dcop_number_at(sheet, row, column));
            adds |= has_number && !is_covered[row] &&
                    (is_first || n == DCOP_NO_COLUMN || dcop_number_at(sheet, row, n) > 0);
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

/* The labels that the user has not named come first, since the rows mean nothing without them. A
 * mean brings its margin. */
static dcop_choice with_labels(dcop_scratch *scratch, const dcop_sheet *sheet, dcop_choice named) {
    dcop_choice choice = dcop_empty_choice(scratch, sheet);
    for (size_t i = 0; i < sheet->columns.count; i++) {
        if (dcop_is_label(sheet->columns.items[i]) && !dcop_is_chosen(&named, i) &&
            !dcop_is_blank(sheet, i)) {
            dcop_choose(&choice, i);
        }
    }
    for (size_t i = 0; i < named.count; i++) {
        size_t next = named.columns[i] + 1;
        dcop_choose(&choice, named.columns[i]);
        dcop_choose(&choice, dcop_joins_mean(sheet, next) ? next : DCOP_NO_COLUMN);
    }
    return choice;
}

static const char *describe_runs(dcop_scratch *scratch, const dcop_sheet *sheet) {
    size_t n = dcop_find_column(sheet, "n");
    double least = NAN, most = NAN;
    for (size_t row = 0; row < dcop_sheet_rows(sheet); row++) {
        least = fmin(least, dcop_number_at(sheet, row, n));
        most = fmax(most, dcop_number_at(sheet, row, n));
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

    dcop_grid rows = dcop_marked_grid(scratch, sheet, plain),
              sweep = dcop_marked_grid(scratch, sheet, swept);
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
