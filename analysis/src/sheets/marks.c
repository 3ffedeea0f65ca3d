#include "sheets/marks.h"

#include "formats/text.h"

#include <math.h>
#include <string.h>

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
            /* A gap in a table needs its reason too. */
            bool can_bear = figure->entries[row].text || doubts[i].doubt == DCOP_SOME_RUNS;
            if (can_bear && shows(doubts[i].symptom, dcop_sheet_at(sheet, row, column),
                                  dcop_number_at(sheet, row, n))) {
                figure->entries[row].doubts |= 1U << doubts[i].doubt;
            }
        }
    }
}

static double runs_made(const dcop_sheet *sheet, size_t row, size_t n, size_t left_out) {
    return dcop_number_at(sheet, row, n) + fmax(dcop_number_at(sheet, row, left_out), 0);
}

/* A sample on ns-3 has other problems than the column beside it, though none is left out. */
static void mark_small_samples(dcop_grid_column *figure, const dcop_sheet *sheet,
                               const dcop_choice *choice) {
    size_t n = dcop_find_column(sheet, "n"), left_out = dcop_find_column(sheet, "left_out");
    n = n == DCOP_NO_COLUMN ? dcop_find_column(sheet, "runs") : n;
    size_t rows = dcop_is_chosen(choice, n) ? 0 : dcop_sheet_rows(sheet);
    size_t instances = dcop_find_column(sheet, "instances");
    for (size_t first = 0, end; first < rows; first = end) {
        end = instances == DCOP_NO_COLUMN ? rows : dcop_end_of_group(sheet, instances, first, rows);
        double most = 0;
        for (size_t row = first; row < end; row++) {
            most = fmax(most, runs_made(sheet, row, n, left_out));
        }
        for (size_t row = first; row < end; row++) {
            if (figure->entries[row].text && runs_made(sheet, row, n, left_out) < most) {
                figure->entries[row].doubts |= 1U << DCOP_SMALLER_SAMPLE;
            }
        }
    }
}

static bool has_losers(const dcop_sheet *sheet, size_t rank) {
    bool found = false;
    for (size_t row = 0; !found && row < dcop_sheet_rows(sheet); row++) {
        found = dcop_number_at(sheet, row, rank) != 1;
    }
    return found;
}

dcop_grid dcop_marked_grid(dcop_scratch *scratch, const dcop_sheet *sheet, dcop_choice choice) {
    dcop_sheet chosen = dcop_chosen_sheet(scratch, sheet, &choice, true);
    dcop_grid grid = dcop_grid_of(scratch, &chosen, DCOP_AS_LATEX);
    size_t rank = dcop_find_column(sheet, "rank");
    bool hides_rank =
        rank != DCOP_NO_COLUMN && !dcop_is_chosen(&choice, rank) && has_losers(sheet, rank);
    for (dcop_grid_column *it = grid.columns; it < grid.columns + grid.column_count; it++) {
        if (it->is_numeric && !it->is_label &&
            !dcop_is_among(it->name, "n rank p_against_previous pearson_low pearson_high")) {
            mark_doubts(it, sheet, &choice);
            mark_small_samples(it, sheet, &choice);
        }
        /* These are the figures that a rank goes by. */
        bool is_ranked =
            dcop_is_among(it->name, "value gap_percent above_best_known_percent runtime_saving");
        for (size_t row = 0; hides_rank && is_ranked && row < grid.rows; row++) {
            it->entries[row].is_first =
                it->entries[row].is_number && dcop_number_at(sheet, row, rank) == 1;
        }
    }
    return grid;
}
