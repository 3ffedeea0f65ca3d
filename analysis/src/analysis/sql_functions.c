#include "analysis/sql_functions.h"

#include "analysis/statistics.h"
#include "base/units.h"
#include "base/vector.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>

/* The rows in which every argument is a finite number. */
typedef struct {
    DCOP_VECTOR(double) x, y;
} sample;

typedef struct {
    const char *name;
    int argument_count;
    void (*answer)(sqlite3_context *context, sample *rows);
} aggregate;

static void add_row(sqlite3_context *context, int count, sqlite3_value **arguments) {
    for (int i = 0; i < count; i++) {
        int type = sqlite3_value_type(arguments[i]);
        if ((type != SQLITE_INTEGER && type != SQLITE_FLOAT) ||
            !isfinite(sqlite3_value_double(arguments[i]))) {
            return;
        }
    }
    sample *rows = sqlite3_aggregate_context(context, sizeof *rows);
    if (!rows || !DCOP_PUSH(&rows->x, sqlite3_value_double(arguments[0])) ||
        (count > 1 && !DCOP_PUSH(&rows->y, sqlite3_value_double(arguments[1])))) {
        sqlite3_result_error_nomem(context);
    }
}

static void finish(sqlite3_context *context) {
    sample none = {0};
    sample *rows = sqlite3_aggregate_context(context, 0);
    rows = rows ? rows : &none;
    const aggregate *function = sqlite3_user_data(context);
    if (function->argument_count == 1 || rows->x.count == rows->y.count) {
        function->answer(context, rows);
    }
    free(rows->x.items);
    free(rows->y.items);
}

static dcop_label json_number(double number) {
    return isfinite(number) ? dcop_real_label(number) : (dcop_label){"null"};
}

static void correlation(sqlite3_context *context, sample *rows) {
    dcop_correlation r;
    if (!dcop_correlate(rows->x.items, rows->y.items, rows->x.count, &r)) {
        sqlite3_result_error_nomem(context);
        return;
    }
    char *json = sqlite3_mprintf(
        "{\"n\":%lld,\"pearson\":%s,\"low\":%s,\"high\":%s,\"spearman\":%s}",
        (long long)rows->x.count, json_number(r.pearson).text, json_number(r.low).text,
        json_number(r.high).text, json_number(r.spearman).text);
    sqlite3_result_text(context, json, -1, sqlite3_free);
}

static void saving(sqlite3_context *context, sample *rows) {
    dcop_saving s = dcop_saving_over(rows->x.items, rows->y.items, rows->x.count);
    char *json = sqlite3_mprintf("{\"percent\":%s,\"margin\":%s,\"factor\":%s}",
                                 json_number(100 * s.share).text, json_number(100 * s.margin).text,
                                 json_number(s.factor).text);
    sqlite3_result_text(context, json, -1, sqlite3_free);
}

/* SQLite turns NaN into NULL. */
static void margin(sqlite3_context *context, sample *rows) {
    sqlite3_result_double(context, dcop_margin_of_mean(rows->x.items, rows->x.count));
}

static void t_test(sqlite3_context *context, sample *rows) {
    sqlite3_result_double(context, dcop_t_test(rows->x.items, rows->x.count));
}

static void median(sqlite3_context *context, sample *rows) {
    sqlite3_result_double(context,
                          rows->x.count ? gsl_stats_median(rows->x.items, 1, rows->x.count) : NAN);
}

bool dcop_add_sql_functions(sqlite3 *database) {
    static const aggregate functions[] = {{"correlation", 2, correlation},
                                          {"saving", 2, saving},
                                          {"margin", 1, margin},
                                          {"t_test", 1, t_test},
                                          {"median", 1, median}};
    bool ok = true;
    for (size_t i = 0; ok && i < DCOP_COUNT(functions); i++) {
        ok = sqlite3_create_function(database, functions[i].name, functions[i].argument_count,
                                     SQLITE_UTF8 | SQLITE_DETERMINISTIC, (void *)&functions[i],
                                     NULL, add_row, finish) == SQLITE_OK;
    }
    return ok;
}
