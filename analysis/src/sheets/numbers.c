#include "sheets/numbers.h"

#include <inttypes.h>
#include <math.h>

enum { MOST_DECIMALS = 3, MOST_MARGIN_DECIMALS = 6 };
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
    } else if (size >= too_long || (size > 0 && size < 0.001)) {
        snprintf(label.text, sizeof label.text, "%.2g", number.real);
    } else {
        snprintf(label.text, sizeof label.text, "%.*f", decimals, number.real);
    }
    return label;
}

dcop_label dcop_rounded_to_margin(dcop_cell number, double margin, int decimals) {
    double real = dcop_cell_number(number);
    int place = margin > 0 ? decimals_for_digits(margin, 2) : MOST_MARGIN_DECIMALS + 1;
    if (place > MOST_MARGIN_DECIMALS || fabs(real) >= too_long) {
        int needed = DCOP_MAX(decimals_for_digits(real, 4), 0);
        return dcop_rounded(number, DCOP_MIN(decimals, needed));
    }
    dcop_label label;
    /* Adding 0 turns -0 into 0. */
    snprintf(label.text, sizeof label.text, "%.*f", DCOP_MAX(place, 0),
             round(real * pow(10, place)) / pow(10, place) + 0.0);
    return label;
}

bool dcop_joins_mean(const dcop_sheet *sheet, size_t column) {
    return column > 0 && column < sheet->columns.count &&
           dcop_is_margin_of(sheet->columns.items[column], sheet->columns.items[column - 1]) &&
           dcop_is_numeric(sheet, column) && dcop_is_numeric(sheet, column - 1);
}
