#include "store/sql_functions.h"

#include "base/random.h"
#include "base/units.h"
#include "base/vector.h"
#include "statistics/standings.h"
#include "statistics/statistics.h"
#include "store/label_functions.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>

typedef struct {
    double x, y;
} point;

/* The rows in which every argument is a finite number. */
typedef DCOP_VECTOR(point) points;

typedef struct {
    double *x, *y;
    size_t count;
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
    points *rows = sqlite3_aggregate_context(context, sizeof *rows);
    point row = {sqlite3_value_double(arguments[0]), sqlite3_value_double(arguments[count - 1])};
    if (!rows || !DCOP_PUSH(rows, row)) {
        sqlite3_result_error_nomem(context);
    }
}

static int by_place(const void *a, const void *b) {
    const point *left = a;
    const point *right = b;
    return left->x != right->x ? (left->x > right->x) - (left->x < right->x)
                               : (left->y > right->y) - (left->y < right->y);
}

/* Rows come in the order in which their jobs ended, which varies. They are sorted first, so that
 * sums are rounded in the same way every time. */
static void finish(sqlite3_context *context) {
    const points *gathered = sqlite3_aggregate_context(context, 0);
    points rows = gathered ? *gathered : (points){0};
    double *columns = calloc(2 * rows.count + 1, sizeof *columns);
    if (rows.count > 0) {
        qsort(rows.items, rows.count, sizeof(point), by_place);
    }
    if (columns) {
        sample sorted = {columns, columns + rows.count, rows.count};
        for (size_t i = 0; i < rows.count; i++) {
            sorted.x[i] = rows.items[i].x;
            sorted.y[i] = rows.items[i].y;
        }
        const aggregate *function = sqlite3_user_data(context);
        function->answer(context, &sorted);
    } else {
        sqlite3_result_error_nomem(context);
    }
    free(columns);
    free(rows.items);
}

static dcop_label json_number(double number) {
    return isfinite(number) ? dcop_real_label(number) : (dcop_label){"null"};
}

static void correlation(sqlite3_context *context, sample *rows) {
    dcop_correlation r;
    if (!dcop_correlate(rows->x, rows->y, rows->count, &r)) {
        sqlite3_result_error_nomem(context);
        return;
    }
    char *json = sqlite3_mprintf(
        "{\"n\":%lld,\"pearson\":%s,\"low\":%s,\"high\":%s,\"spearman\":%s}",
        (long long)rows->count, json_number(r.pearson).text, json_number(r.low).text,
        json_number(r.high).text, json_number(r.spearman).text);
    sqlite3_result_text(context, json, -1, sqlite3_free);
}

static void saving(sqlite3_context *context, sample *rows) {
    dcop_saving s = dcop_saving_over(rows->x, rows->y, rows->count);
    char *json = sqlite3_mprintf("{\"percent\":%s,\"margin\":%s,\"factor\":%s}",
                                 json_number(100 * s.share).text, json_number(100 * s.margin).text,
                                 json_number(s.factor).text);
    sqlite3_result_text(context, json, -1, sqlite3_free);
}

/* SQLite turns NaN into NULL. */
static void mean(sqlite3_context *context, sample *rows) {
    sqlite3_result_double(context, rows->count ? gsl_stats_mean(rows->x, 1, rows->count) : NAN);
}

static void margin(sqlite3_context *context, sample *rows) {
    sqlite3_result_double(context, dcop_margin_of_mean(rows->x, rows->count));
}

static void t_test(sqlite3_context *context, sample *rows) {
    sqlite3_result_double(context, dcop_t_test(rows->x, rows->count));
}

static void median(sqlite3_context *context, sample *rows) {
    sqlite3_result_double(context, rows->count ? gsl_stats_median(rows->x, 1, rows->count) : NAN);
}

/* The rows are sorted by x, and each has the level as its y. */
static void quantile(sqlite3_context *context, sample *rows) {
    double level = rows->count ? rows->y[0] : 0;
    bool is_valid = level >= 0 && level <= 1;
    for (size_t i = 0; i < rows->count; i++) {
        is_valid &= rows->y[i] == level;
    }
    if (!is_valid) {
        sqlite3_result_error(context, "quantile(x, q) needs one q from 0 to 1 for all rows", -1);
    } else if (rows->count > 0) {
        sqlite3_result_double(context,
                              gsl_stats_quantile_from_sorted_data(rows->x, 1, rows->count, level));
    }
}

/* For a margin that a query builds up from running sums. */
static void student(sqlite3_context *context, int count, sqlite3_value **arguments) {
    (void)count;
    double size = sqlite3_value_double(arguments[0]);
    sqlite3_result_double(context, size > 1 ? gsl_cdf_tdist_Pinv(0.975, size - 1) : NAN);
}

static void wilson(sqlite3_context *context, int count, sqlite3_value **arguments) {
    (void)count;
    double successes = sqlite3_value_double(arguments[0]),
           trials = sqlite3_value_double(arguments[1]);
    double low = NAN, high = NAN;
    if (sqlite3_value_type(arguments[0]) != SQLITE_NULL && successes >= 0 && successes <= trials) {
        dcop_chance_interval(successes, trials, &low, &high);
    }
    char *json =
        sqlite3_mprintf("{\"low\":%s,\"high\":%s}", json_number(low).text, json_number(high).text);
    sqlite3_result_text(context, json, -1, sqlite3_free);
}

/* For migration 6. An instance's id is its source's with the seed folded in. */
static void source_of(sqlite3_context *context, int count, sqlite3_value **arguments) {
    (void)count;
    const char *id = (const char *)sqlite3_value_text(arguments[0]);
    uint64_t source =
        dcop_unhash(id ? strtoull(id, NULL, 16) : 0, (uint64_t)sqlite3_value_int64(arguments[1]));
    sqlite3_result_text(context, sqlite3_mprintf("%016llx", (unsigned long long)source), -1,
                        sqlite3_free);
}

bool dcop_add_sql_functions(sqlite3 *database) {
    static const aggregate aggregates[] = {
        {"correlation", 2, correlation}, {"saving", 2, saving}, {"mean", 1, mean},
        {"margin", 1, margin},           {"t_test", 1, t_test}, {"median", 1, median},
        {"quantile", 2, quantile}};
    static const struct {
        const char *name;
        int argument_count;
        void (*answer)(sqlite3_context *context, int count, sqlite3_value **arguments);
    } scalars[] = {{"student", 1, student}, {"wilson", 2, wilson}, {"source_of", 2, source_of}};
    const int flags = SQLITE_UTF8 | SQLITE_DETERMINISTIC;

    bool ok = sqlite3_create_function(database, "standings", -1, flags, NULL, NULL,
                                      dcop_standings_add, dcop_standings_finish) == SQLITE_OK;
    for (size_t i = 0; ok && i < DCOP_COUNT(aggregates); i++) {
        ok = sqlite3_create_function(database, aggregates[i].name, aggregates[i].argument_count,
                                     flags, (void *)&aggregates[i], NULL, add_row,
                                     finish) == SQLITE_OK;
    }
    for (size_t i = 0; ok && i < DCOP_COUNT(scalars); i++) {
        ok = sqlite3_create_function(database, scalars[i].name, scalars[i].argument_count, flags,
                                     NULL, scalars[i].answer, NULL, NULL) == SQLITE_OK;
    }
    return ok && dcop_add_label_functions(database);
}
