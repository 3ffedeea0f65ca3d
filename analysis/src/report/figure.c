#include "report/figure.h"

#include "base/units.h"
#include "formats/text.h"
#include "report/term.h"

#include <string.h>

typedef struct {
    dcop_store *store;
    const dcop_figure_request *request;
    dcop_figure *figure;
    bool is_anytime;
    dcop_term x, y, by;
    dcop_error *error;
} drafting;

const char *dcop_report_text(const char *name) {
    const dcop_embedded_text *file = dcop_report_files;
    while (file->name && strcmp(file->name, name) != 0) {
        file++;
    }
    return file->text;
}

static bool run(drafting *it, const char *sql, const char *const *parameters, dcop_sheet *rows) {
    return dcop_store_ask(it->store, sql, parameters, rows, it->error);
}

/* For SQL that gives one number. */
static bool count(drafting *it, const char *sql, const char *const *parameters, int64_t *number) {
    dcop_sheet rows = {0};
    bool ok = run(it, sql, parameters, &rows);
    *number = ok ? dcop_sheet_at(&rows, 0, 0).integer : 0;
    dcop_sheet_free(&rows);
    return ok;
}

static const char *truth(bool holds) {
    return holds ? "1" : "0";
}

static bool find_term(drafting *it, const char *name, dcop_term *term) {
    *term = (dcop_term){.sql = "NULL", .piece = "", .parts = ""};
    return !name || dcop_term_find(it->store, name, term, it->error);
}

static bool is_gap(const char *name) {
    return dcop_is_among(name, " gap_percent above_best_known_percent ");
}

static bool find_terms(drafting *it) {
    const dcop_figure_request *request = it->request;
    bool is_value = strcmp(request->y, "value") == 0,
         is_time = dcop_is_among(request->x, " time time_ms ");
    it->is_anytime =
        (is_value || is_gap(request->y)) && (is_time || strcmp(request->x, "nclo") == 0);
    if (is_time && !it->is_anytime) {
        return dcop_fail(it->error, DCOP_BAD_USAGE,
                         "only value and gap_percent are known over time; give another --x for %s",
                         request->y);
    }
    if (request->relative && !is_value && !is_gap(request->y)) {
        return dcop_fail(it->error, DCOP_BAD_USAGE, "--relative is for --y value, and not %s",
                         request->y);
    }

    int64_t unproved = 0;
    const char *y = request->y;
    if (request->relative && is_value && !it->is_anytime) {
        if (!count(it,
                   "SELECT count(*) FROM judged_runs WHERE is_contestant AND optimum IS NULL AND "
                   "best_known IS NOT NULL",
                   NULL, &unproved)) {
            return false;
        }
        y = unproved ? "above_best_known_percent" : "gap_percent";
    }
    bool has_terms = !it->is_anytime || request->by;
    return (!has_terms || dcop_describe_runs(it->store, it->error)) &&
           find_term(it, it->is_anytime ? NULL : request->x, &it->x) &&
           find_term(it, it->is_anytime ? NULL : y, &it->y) && find_term(it, request->by, &it->by);
}

/* Where a gap is no mean's y, it is each run's own. */
static const char *of_one_run(drafting *it, const dcop_term *term) {
    return term->size
               ? dcop_arena_format(&it->store->arena, "100.0 * %s / %s", term->sql, term->size)
               : term->sql;
}

static bool gather_runs(drafting *it) {
    dcop_arena *arena = &it->store->arena;
    const char *x = of_one_run(it, &it->x), *by = of_one_run(it, &it->by);
    bool is_of_answers = it->is_anytime || it->y.is_answer || it->x.is_answer;
    const char *script =
        arena->failed
            ? NULL
            : dcop_arena_format(
                  arena,
                  "DROP TABLE IF EXISTS temp.asked_runs; DROP TABLE IF EXISTS temp.drawn_runs;"
                  "CREATE TEMP TABLE asked_runs AS SELECT j.run, j.method_id, j.instance_id,"
                  " j.instance_label, j.algorithm, j.objective, j.warning, j.infeasible,"
                  " %s AS counts, %s AS x, %s AS y, %s AS size, %s AS by_value FROM judged_runs j "
                  "%s",
                  is_of_answers ? "j.is_contestant" : "true", it->is_anytime ? "0" : x, it->y.sql,
                  it->y.size ? it->y.size : "NULL", by,
                  it->x.name || it->by.name ? "JOIN described_runs d USING (run)" : "");
    int64_t texts = 0;
    /* A setting that takes both numbers and words is an axis of names. */
    const char *into_names = "UPDATE asked_runs SET x = x || ''"
                             " WHERE EXISTS (SELECT 1 FROM asked_runs WHERE typeof(x) = 'text')";
    return dcop_store_script(it->store, script, it->error) && run(it, into_names, NULL, NULL) &&
           count(it, "SELECT count(*) FROM asked_runs WHERE typeof(y) = 'text'", NULL, &texts) &&
           (texts == 0 ||
            dcop_fail(it->error, DCOP_BAD_USAGE,
                      "%s is no number, so it can be --x or --by, but not --y", it->y.name));
}

static bool name_runs(drafting *it) {
    static const char *const layouts[] = {[DCOP_INTO_SERIES] = "series",
                                          [DCOP_INTO_PANELS] = "panels",
                                          [DCOP_INTO_FIGURES] = "figures"};
    dcop_figure_layout layout = it->request->layout;
    if (layout == DCOP_INTO_SERIES && it->is_anytime && !it->by.name) {
        layout = DCOP_INTO_PANELS;
    }
    dcop_arena *arena = &it->store->arena;
    const char *pieces =
        dcop_arena_format(arena, "%s%s%s", it->x.piece, *it->by.piece ? "\n" : "", it->by.piece);
    const char *parts = dcop_arena_format(arena, "%s %s", it->x.parts, it->by.parts);
    const char *before =
        !it->by.name ? NULL
        : *it->by.parts
            ? ""
            : dcop_arena_format(arena, "%s=", *it->by.piece ? it->by.title : it->by.name);
    return (!arena->failed || dcop_fail_memory(it->error)) &&
           run(it, dcop_report_text("drawn_runs"),
               DCOP_TEXTS(pieces, parts, layouts[layout], before), NULL);
}

/* A name that is no series' own chooses all that begin with it, or that are of that algorithm. */
static bool choose_curve(drafting *it, const char *name, int64_t *found) {
    const char *sql =
        "UPDATE drawn_runs"
        " SET place = coalesce(place, (SELECT coalesce(max(place), 0) + 1 FROM drawn_runs))"
        " WHERE series = ?1 OR (?1 NOT IN (SELECT series FROM drawn_runs)"
        " AND (algorithm = ?1 OR 1 IN (instr(series, ?1 || ' '), instr(series, ?1 || ','))))";
    return run(it, sql, &name, NULL) && count(it, "SELECT changes()", NULL, found);
}

static bool refuse_curve(drafting *it, const char *name) {
    dcop_sheet names = {0};
    if (run(it,
            "SELECT group_concat(quote(series), ', ') FROM (SELECT DISTINCT series FROM drawn_runs "
            "ORDER BY 1 COLLATE by_number)",
            NULL, &names)) {
        dcop_cell list = dcop_sheet_at(&names, 0, 0);
        dcop_error_set(it->error, DCOP_BAD_USAGE, "there is no curve '%s'; this figure has %s",
                       name, list.type == DCOP_CELL_TEXT ? list.text : "none");
    }
    dcop_sheet_free(&names);
    return false;
}

/* Names may have commas, so a line is a list only if it names no curve as a whole. */
static bool choose_curves(drafting *it) {
    char *lines = dcop_arena_text(&it->store->arena, it->request->curves);
    bool ok = lines || dcop_fail_memory(it->error);
    for (char *line; ok && (line = strsep(&lines, "\n"));) {
        int64_t found = 0;
        ok = choose_curve(it, line, &found);
        for (char *name, *list = found ? NULL : line; ok && (name = strsep(&list, ","));) {
            name = dcop_trim(name);
            ok = choose_curve(it, name, &found) && (found || refuse_curve(it, name));
        }
    }
    return ok && run(it, "DELETE FROM drawn_runs WHERE place IS NULL", NULL, NULL);
}

static bool find_curves(drafting *it) {
    const dcop_figure_request *request = it->request;
    const dcop_plot_axis *axis = &request->look.x;
    bool is_time = strcmp(request->x, "nclo") != 0, gap = request->relative || is_gap(request->y);
    dcop_label low = dcop_real_label(axis->low), high = dcop_real_label(axis->high);
    it->x.title = is_time ? "time (ms)" : "non-concurrent logic operations";
    it->figure->plot.kind = DCOP_STEPS;
    return run(it, dcop_report_text("curves"),
               DCOP_TEXTS(is_time ? (gap ? "time gap" : "time") : (gap ? "nclo gap" : "nclo"),
                          axis->has_low ? low.text : NULL, axis->has_high ? high.text : NULL,
                          truth(axis->is_log), truth(request->layout != DCOP_INTO_SERIES)),
               &it->figure->rows);
}

/* A measured x, such as the bytes sent, is another in each run, and lines would only zigzag. */
static bool find_points(drafting *it) {
    int64_t names = 0;
    bool ok =
        run(it, dcop_report_text("sweep"),
            DCOP_TEXTS(truth(it->y.is_answer), truth(it->request->layout != DCOP_INTO_SERIES)),
            &it->figure->rows) &&
        count(it, "SELECT count(*) FROM drawn_runs WHERE typeof(x) = 'text'", NULL, &names);
    it->figure->plot.kind = *it->x.piece && names == 0 ? DCOP_LINES : DCOP_POINTS;
    return ok;
}

static bool describe(drafting *it) {
    dcop_figure *figure = it->figure;
    dcop_sheet subject = {0};
    bool ok = run(it,
                  "SELECT series FROM drawn_runs GROUP BY series ORDER BY min(place), series "
                  "COLLATE by_number",
                  NULL, &figure->series) &&
              run(it, dcop_report_text("figure_remarks"), DCOP_TEXTS(it->x.name, it->y.name),
                  &figure->remarks) &&
              run(it, "SELECT coalesce(min(subject), '') FROM drawn_runs", NULL, &subject);
    figure->subject =
        ok ? dcop_arena_text(&it->store->arena, dcop_sheet_at(&subject, 0, 0).text) : NULL;
    dcop_sheet_free(&subject);

    dcop_plot *plot = &figure->plot;
    plot->rows = &figure->rows;
    plot->end = dcop_sheet_rows(&figure->rows);
    plot->series = &figure->series;
    plot->names_lone_panel = it->by.name;
    plot->x.title = plot->x.title ? plot->x.title : it->x.title;
    plot->y.title = plot->y.title ? plot->y.title : it->y.title;
    return ok && (figure->subject || dcop_fail_memory(it->error));
}

bool dcop_figure_make(dcop_store *store, const dcop_figure_request *request, dcop_figure *figure,
                      dcop_error *error) {
    *figure = (dcop_figure){.plot = request->look};
    drafting it = {.store = store, .request = request, .figure = figure, .error = error};
    return find_terms(&it) && gather_runs(&it) && name_runs(&it) &&
           (!request->curves || choose_curves(&it)) &&
           (it.is_anytime ? find_curves(&it) : find_points(&it)) && describe(&it);
}

void dcop_figure_free(dcop_figure *figure) {
    dcop_sheet_free(&figure->rows);
    dcop_sheet_free(&figure->series);
    dcop_sheet_free(&figure->remarks);
}
