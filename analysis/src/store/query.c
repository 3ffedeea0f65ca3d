#include "store/query.h"

#include "base/nearest.h"
#include "base/units.h"
#include "formats/text.h"

#include <string.h>

static bool check_scenario(dcop_store *store, const char *name, dcop_error *error) {
    dcop_sheet names = {0};
    dcop_nearest nearest = {.typed = name};
    bool found = false;
    bool ok = dcop_store_ask(store, "SELECT name FROM scenarios", NULL, &names, error);
    for (size_t row = 0; ok && row < dcop_sheet_rows(&names); row++) {
        found |= dcop_nearest_offer(&nearest, dcop_sheet_at(&names, row, 0).text);
    }
    if (ok && !found) {
        dcop_nearest_refuse(&nearest, "scenario", error);
    }
    dcop_sheet_free(&names);
    return found;
}

static bool ask_for_deadlines(dcop_store *store, const char *list, dcop_error *error) {
    char *rest = dcop_arena_text(&store->arena, list);
    bool ok = rest || dcop_fail_memory(error);
    for (char *item; ok && (item = strsep(&rest, ","));) {
        double seconds;
        if (!dcop_parse_duration(dcop_trim(item), &seconds) || seconds > 1e9) {
            return dcop_fail(error, DCOP_BAD_USAGE,
                             "--at takes times in seconds, such as 0.5,5; not '%s'", item);
        }
        /* The clock counts nanoseconds, so 0.007 s must not become a little more than 7 ms. */
        ok = dcop_store_ask(store,
                            "INSERT OR IGNORE INTO asked_deadlines VALUES (round(? * 1e9) / 1e6)",
                            DCOP_TEXTS(dcop_real_label(seconds).text), NULL, error);
    }
    return ok;
}

static int forbid_attaching(void *context, int action, const char *a, const char *b, const char *c,
                            const char *d) {
    (void)context, (void)a, (void)b, (void)c, (void)d;
    return action == SQLITE_ATTACH ? SQLITE_DENY : SQLITE_OK;
}

static bool check_sql(dcop_store *store, const char *sql, dcop_error *error) {
    sqlite3_stmt *first = NULL;
    sqlite3_stmt *second = NULL;
    const char *rest;
    bool ok = true;
    sqlite3_set_authorizer(store->database, forbid_attaching, NULL);
    if (sqlite3_prepare_v2(store->database, sql, -1, &first, &rest) != SQLITE_OK ||
        sqlite3_prepare_v2(store->database, rest, -1, &second, NULL) != SQLITE_OK) {
        ok = dcop_fail(error, DCOP_BAD_INPUT, "in the SQL: %s", sqlite3_errmsg(store->database));
    } else if (!first || second) {
        ok = dcop_fail(error, DCOP_BAD_INPUT, "the SQL must be exactly one statement");
    } else if (!sqlite3_stmt_readonly(first)) {
        ok = dcop_fail(error, DCOP_BAD_INPUT, "query is read-only, and this SQL would write");
    }
    sqlite3_set_authorizer(store->database, NULL, NULL);
    sqlite3_finalize(first);
    sqlite3_finalize(second);
    return ok;
}

bool dcop_describe_runs(dcop_store *store, dcop_error *error) {
    dcop_sheet script = {0};
    const char *sql =
        "SELECT 'CREATE TEMP VIEW IF NOT EXISTS described_runs AS SELECT *' || coalesce("
        " group_concat(printf(', coalesce(settings ->> %Q, instance_settings ->> %Q) AS \"%w\"',"
        " path, path, alias), ''), '') || ' FROM selected'"
        " FROM (SELECT alias, '$.' || json_quote(name) AS path FROM setting_aliases)";
    bool ok = dcop_store_ask(store, sql, NULL, &script, error) &&
              dcop_store_script(store, dcop_sheet_at(&script, 0, 0).text, error);
    dcop_sheet_free(&script);
    return ok;
}

static bool exclude_others(dcop_store *store, const char *condition, dcop_error *error) {
    const char *others = dcop_arena_format(
        &store->arena, "SELECT run FROM described_runs WHERE (\n%s\n) IS NOT TRUE", condition);
    const char *insert =
        dcop_arena_format(&store->arena, "INSERT INTO excluded_runs %s", others ? others : "");
    if (!others || !insert) {
        return dcop_fail_memory(error);
    }
    if (!dcop_describe_runs(store, error)) {
        return false;
    }
    /* SQLite would take a misspelt name in double quotes for a text, and compare with that. */
    sqlite3_db_config(store->database, SQLITE_DBCONFIG_DQS_DML, 0, NULL);
    if (!check_sql(store, others, error)) {
        dcop_error cause = *error;
        return dcop_fail(
            error, DCOP_BAD_USAGE,
            "--where takes a condition such as \"delay_mean < 50 AND algorithm <> 'dsa'\"; %s",
            cause.message);
    }
    /* The user's own SQL must obey the condition too, whichever view it reads. */
    const char *narrowing = "CREATE TEMP VIEW results AS SELECT * FROM main.results"
                            " WHERE +run IN (SELECT id FROM current_runs)";
    dcop_sheet left = {0};
    bool ok = dcop_store_ask(store, insert, NULL, NULL, error) &&
              dcop_store_script(store, narrowing, error) &&
              dcop_store_ask(store, "SELECT 1 FROM current_runs LIMIT 1", NULL, &left, error) &&
              (dcop_sheet_rows(&left) > 0 ||
               dcop_fail(error, DCOP_BAD_INPUT, "%s: no run has %s", store->path, condition));
    dcop_sheet_free(&left);
    return ok;
}

bool dcop_select(dcop_store *store, dcop_selection selection, dcop_error *error) {
    return (!selection.scenario || check_scenario(store, selection.scenario, error)) &&
           dcop_store_script(store, dcop_selection_views[0].text, error) &&
           dcop_store_ask(store, "INSERT INTO selection VALUES (?, ?, ?, ?)",
                          DCOP_TEXTS(selection.scenario, selection.by_agents ? "1" : "0",
                                     selection.has_deadlines ? "1" : "0", selection.condition),
                          NULL, error) &&
           (!selection.deadlines || ask_for_deadlines(store, selection.deadlines, error)) &&
           (!selection.condition || exclude_others(store, selection.condition, error));
}

bool dcop_freeze_selection(dcop_store *store, dcop_error *error) {
    return dcop_store_script(
        store,
        "CREATE TEMP TABLE frozen_runs AS SELECT * FROM judged_runs; DROP VIEW temp.judged_runs;"
        "CREATE TEMP VIEW judged_runs AS SELECT * FROM frozen_runs",
        error);
}

/* The SQL gives one row with a sentence, or none. */
static bool find_sentence(dcop_store *store, const char *sql, const char **sentence,
                          dcop_error *error) {
    dcop_sheet rows = {0};
    bool ok = dcop_store_ask(store, sql, NULL, &rows, error);
    *sentence = ok && dcop_sheet_rows(&rows) > 0
                    ? dcop_arena_text(&store->arena, dcop_sheet_at(&rows, 0, 0).text)
                    : NULL;
    dcop_sheet_free(&rows);
    return ok && (!store->arena.failed || dcop_fail_memory(error));
}

bool dcop_find_caveats(dcop_store *store, dcop_caveats *caveats, dcop_error *error) {
    static const char *const notes[DCOP_COUNT(caveats->notes)] = {
        "SELECT count(*) || ' runs are outdated, and the saved queries leave them out;"
        " running their scenario again replaces them'"
        " FROM planned_runs WHERE is_outdated GROUP BY is_outdated",
        "SELECT count(*) || ' planned runs are missing; running their scenario again adds them'"
        " FROM planned_runs WHERE is_missing GROUP BY is_missing",
        "SELECT printf('a deadline beyond a budget that stopped some runs has no rows;"
        " the first run to be stopped is known only up to %g s', last_ms / 1000.0)"
        " FROM judged_runs WHERE (SELECT has_deadlines FROM selection) AND is_contestant"
        " AND last_ms < coalesce((SELECT max(ms) FROM asked_deadlines), budget_ms, 100000)"
        " ORDER BY last_ms LIMIT 1",
        "SELECT printf('at %g s a long search may be shown with an answer that is up to about a"
        " hundredth of its run old; times of one digit, such as 2 or 0.5, are exact', ms / 1000)"
        " FROM asked_deadlines WHERE (ms < 1 OR ms <> cast(printf('%.0e', ms) AS REAL))"
        " AND ms NOT IN (SELECT budget_ms FROM named_methods WHERE budget_ms IS NOT NULL) LIMIT 1"};
    bool ok = find_sentence(
        store,
        "SELECT 'these runs mix versions ' || group_concat(ns3_version, ' and ') || ' of ns-3'"
        " FROM (SELECT DISTINCT ns3_version FROM current_runs"
        " WHERE ns3_version IS NOT NULL ORDER BY 1)"
        " GROUP BY ns3_version IS NULL HAVING count(*) > 1",
        &caveats->versions, error);
    const char *condition = NULL;
    ok = ok && find_sentence(
                   store, "SELECT 'where ' || condition FROM selection WHERE condition IS NOT NULL",
                   &condition, error);
    caveats->caption =
        condition && caveats->versions
            ? dcop_arena_format(&store->arena, "%s; %s", condition, caveats->versions)
        : condition ? condition
                    : caveats->versions;
    for (size_t i = 0; ok && i < DCOP_COUNT(notes); i++) {
        ok = find_sentence(store, notes[i], &caveats->notes[i], error);
    }
    return ok;
}

dcop_title dcop_query_summary(const dcop_embedded_text *query) {
    dcop_title title;
    const char *start = query->text + strlen("-- ");
    snprintf(title.text, sizeof title.text, "%.*s", (int)strcspn(start, "\n"), start);
    return title;
}

static const char *saved_query(const char *name, dcop_error *error) {
    dcop_nearest nearest = {.typed = name};
    for (const dcop_embedded_text *query = dcop_queries; query->name; query++) {
        if (dcop_nearest_offer(&nearest, query->name)) {
            return query->text;
        }
    }
    dcop_nearest_refuse(&nearest, "saved query", error);
    return NULL;
}

bool dcop_query(dcop_store *store, const char *name_or_sql, dcop_sheet *rows, dcop_error *error) {
    const char *sql =
        strpbrk(name_or_sql, " \t\n(*;") ? name_or_sql : saved_query(name_or_sql, error);
    return sql && check_sql(store, sql, error) && dcop_store_ask(store, sql, NULL, rows, error);
}

bool dcop_keep_query(dcop_store *store, const char *name, dcop_error *error) {
    const char *query = saved_query(name, error);
    return query && dcop_store_script(
                        store,
                        dcop_arena_format(
                            &store->arena,
                            "DROP TABLE IF EXISTS temp.kept; CREATE TEMP TABLE kept AS\n%s", query),
                        error);
}

bool dcop_correlation_tables(dcop_store *store, dcop_sheet *sizes, dcop_sheet *correlations,
                             dcop_error *error) {
    return dcop_keep_query(store, "correlations", error) &&
           dcop_store_ask(
               store,
               "SELECT DISTINCT family, method, density, agents, solved AS n, unsolved AS left_out,"
               " max_separator, largest_message_bytes, largest_message_packets, warned FROM kept",
               NULL, sizes, error) &&
           dcop_store_ask(store,
                          "SELECT family, method, pair, density, agents, n, left_out, pearson, "
                          "ci_low, ci_high,"
                          " spearman, within_sizes, within_low, within_high, warned FROM kept",
                          NULL, correlations, error);
}

bool dcop_store_correlations(dcop_store *store, dcop_error *error) {
    return dcop_select(store, (dcop_selection){0}, error) &&
           dcop_keep_query(store, "correlations", error) &&
           dcop_store_script(store,
                             "BEGIN; DELETE FROM correlations; INSERT INTO correlations SELECT * "
                             "FROM kept; COMMIT",
                             error);
}
