#include "sheets/numbers.h"

#include "formats/text.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { MOST_DECIMALS = 3, MOST_MARGIN_DECIMALS = 6, MOST_RIVALS = 100, NO_PLACE = -1000 };
static const double too_long = 1e15;

bool dcop_is_numeric(const dcop_sheet *sheet, size_t column) {
    for (size_t row = 0; row < dcop_sheet_rows(sheet); row++) {
        if (dcop_sheet_at(sheet, row, column).type == DCOP_CELL_TEXT) {
            return false;
        }
    }
    return true;
}

/* Below 0 where the digits end before the point. */
static int decimals_for_digits(double real, int digits) {
    return real == 0 ? 0 : digits - 1 - (int)floor(log10(fabs(real)));
}

int dcop_column_decimals(const dcop_sheet *sheet, size_t column) {
    int most = 0;
    for (size_t row = 0; row < dcop_sheet_rows(sheet) && most < MOST_DECIMALS; row++) {
        dcop_cell cell = dcop_sheet_at(sheet, row, column);
        int decimals = cell.type == DCOP_CELL_REAL ? decimals_for_digits(cell.real, 4) : 0;
        decimals = DCOP_MIN(decimals, MOST_DECIMALS);
        while (decimals > most && fmod(round(cell.real * pow(10, decimals)), 10) == 0) {
            decimals--;
        }
        most = DCOP_MAX(most, decimals);
    }
    return most;
}

dcop_label dcop_rounded(dcop_cell number, int decimals) {
    dcop_label label;
    double size = fabs(number.real);
    if (number.type == DCOP_CELL_INTEGER) {
        snprintf(label.text, sizeof label.text, "%" PRId64, number.integer);
    } else if (size >= too_long || (size > 0 && size < 0.01)) {
        snprintf(label.text, sizeof label.text, "%.*g", size < 1 ? 2 : 4, number.real);
    } else {
        snprintf(label.text, sizeof label.text, "%.*f", decimals, number.real);
    }
    return label;
}

static double number_at(const dcop_sheet *sheet, size_t row, size_t column) {
    return dcop_cell_number(dcop_sheet_at(sheet, row, column));
}

static bool are_rivals(const dcop_sheet *sheet, size_t row, size_t other) {
    bool agree = true;
    for (size_t i = 0; agree && i < sheet->columns.count; i++) {
        const char *name = sheet->columns.items[i];
        dcop_cell a = dcop_sheet_at(sheet, row, i), b = dcop_sheet_at(sheet, other, i);
        if (dcop_is_label(name) && !dcop_is_among(name, "algorithm tree method")) {
            agree = a.type == b.type &&
                    (a.type == DCOP_CELL_TEXT
                         ? strcmp(a.text, b.text) == 0
                         : a.type == DCOP_CELL_NULL || dcop_cell_number(a) == dcop_cell_number(b));
        }
    }
    return agree;
}

static int own_place(const dcop_sheet *sheet, size_t row, size_t column) {
    double margin = number_at(sheet, row, column + 1);
    int place = margin > 0 ? decimals_for_digits(margin, 2) : NO_PLACE;
    return place > MOST_MARGIN_DECIMALS ? NO_PLACE : place;
}

/* The finest place among the row and its rivals, but at most two beyond its own. A number with no
 * margin keeps all its whole digits. */
static int shared_place(const dcop_sheet *sheet, size_t row, size_t column) {
    int own = own_place(sheet, row, column), finest = own;
    double mean = number_at(sheet, row, column);
    size_t end = DCOP_MIN(row + MOST_RIVALS, dcop_sheet_rows(sheet));
    for (size_t other = row - DCOP_MIN(row, MOST_RIVALS); other < end; other++) {
        int place = own_place(sheet, other, column);
        double theirs = number_at(sheet, other, column);
        if (place > finest && fabs(mean - theirs) <= fmin(fabs(mean), fabs(theirs)) &&
            are_rivals(sheet, row, other)) {
            finest = place;
        }
    }
    if (own == NO_PLACE) {
        return finest == NO_PLACE ? NO_PLACE : DCOP_MAX(finest, 0);
    }
    return DCOP_MIN(finest, own + 2);
}

static dcop_label rounded_at(dcop_cell number, int place, int decimals) {
    double real = dcop_cell_number(number);
    if (place == NO_PLACE || fabs(real) >= too_long) {
        int needed = DCOP_MAX(decimals_for_digits(real, 4), 0);
        return dcop_rounded(number, DCOP_MIN(decimals, needed));
    }
    dcop_label label;
    /* Adding 0 turns -0 into 0. */
    snprintf(label.text, sizeof label.text, "%.*f", DCOP_MAX(place, 0),
             round(real * pow(10, place)) / pow(10, place) + 0.0);
    return label;
}

void dcop_round_for_paper(const dcop_sheet *sheet, size_t row, size_t column, int decimals,
                          dcop_label *mean, dcop_label *margin) {
    int place = margin ? shared_place(sheet, row, column) : NO_PLACE;
    *mean = rounded_at(dcop_sheet_at(sheet, row, column), place, decimals);
    if (margin && !isnan(number_at(sheet, row, column + 1))) {
        bool has_digits = own_place(sheet, row, column) != NO_PLACE;
        *margin =
            rounded_at(dcop_sheet_at(sheet, row, column + 1), has_digits ? place : NO_PLACE, 0);
    }
}

bool dcop_joins_mean(const dcop_sheet *sheet, size_t column) {
    return column > 0 && column < sheet->columns.count &&
           dcop_is_margin_of(sheet->columns.items[column], sheet->columns.items[column - 1]) &&
           dcop_is_numeric(sheet, column) && dcop_is_numeric(sheet, column - 1);
}
