/* What a campaign tells the store before its first job. */
#include "campaign/archive.h"
#include "campaign/ledger.h"

#include <string.h>
#include <unistd.h>

/* Another folder may have a file of the same name. So a stored source is an earlier version of this
 * one only if it had these paths, or if this scenario used it and its folder has moved since. */
static bool mark_file_versions(dcop_store *store, const dcop_source *source, dcop_error *error) {
    enum { SOURCE_ID, HAS_THESE_PATHS, WAS_USED, LAST_PATH };
    dcop_sheet others = {0};
    dcop_id id = dcop_id_of(source->hash), origin = dcop_id_of(source->origin);
    const char *const *texts = DCOP_TEXTS(id.text, source->arguments, origin.text);
    bool ok =
        dcop_store_ask(store,
                       "UPDATE instances SET outdated = 0, arguments = ?2 || ' --seed ' || seed"
                       " WHERE source_id = ?1",
                       texts, NULL, error) &&
        dcop_store_ask(
            store,
            "SELECT source_id, max(arguments = ?2 || ' --seed ' || seed),"
            " max(id IN used_instances),"
            " (SELECT cast(path AS TEXT) FROM inputs WHERE owner = source_id AND role = 'problem')"
            " FROM instances WHERE origin = ?3 AND source_id <> ?1 GROUP BY source_id",
            texts, &others, error);
    for (size_t row = 0; ok && row < dcop_sheet_rows(&others); row++) {
        dcop_cell path = dcop_sheet_at(&others, row, LAST_PATH);
        bool stands_elsewhere = path.type == DCOP_CELL_TEXT &&
                                strcmp(path.text, source->path) != 0 &&
                                access(path.text, F_OK) == 0;
        if (dcop_sheet_at(&others, row, HAS_THESE_PATHS).integer ||
            (dcop_sheet_at(&others, row, WAS_USED).integer && !stands_elsewhere)) {
            ok = dcop_store_ask(store, "UPDATE instances SET outdated = 1 WHERE source_id = ?",
                                DCOP_TEXTS(dcop_sheet_at(&others, row, SOURCE_ID).text), NULL,
                                error);
        }
    }
    dcop_sheet_free(&others);
    return ok;
}

/* A stored method gets today's command, since its plugin may have moved. Another with that command
 * had another version of a plugin, a module, a file of hosts or ns-3. */
static bool mark_method_versions(dcop_store *store, const dcop_keyed_method *keyed,
                                 dcop_error *error) {
    dcop_id method = dcop_id_of(keyed->hash);
    const char *const *texts =
        DCOP_TEXTS(method.text, keyed->arguments, keyed->labels[DCOP_RUN_LABEL].plain);
    return dcop_store_ask(store, "UPDATE methods SET arguments = ?2 WHERE id = ?1", texts, NULL,
                          error) &&
           dcop_store_ask(
               store,
               "UPDATE methods SET outdated = id <> ?1 WHERE arguments = ?2 AND run_label = ?3",
               texts, NULL, error);
}

/* Instances leave a pool when a scenario names them without one. */
static bool enrol_source(dcop_store *store, const dcop_source *source, dcop_error *error) {
    dcop_id id = dcop_id_of(source->hash);
    const char *sql = strcmp(source->label.plain, source->label.shown) == 0
                          ? "DELETE FROM source_labels WHERE source_id = ?"
                          : "REPLACE INTO source_labels VALUES (?, ?)";
    const char *shown = dcop_as_utf8(source->label.shown, &store->arena);
    return (shown || dcop_fail_memory(error)) &&
           (source->family || mark_file_versions(store, source, error)) &&
           dcop_store_ask(store, sql, DCOP_TEXTS(id.text, shown), NULL, error) &&
           dcop_archive_inputs(store, source->hash, source->inputs, error);
}

static const char *const label_kinds[DCOP_LABEL_KINDS] = {"algorithm", "tree", "network", "run"};

/* A swept setting stays in view, also when a later scenario does not sweep it. */
static bool store_label(dcop_store *store, const char *kind, dcop_labels label, dcop_error *error) {
    return !label.plain || strcmp(label.plain, label.shown) == 0 ||
           dcop_store_ask(store, "REPLACE INTO labels VALUES (?, ?, ?)",
                          DCOP_TEXTS(kind, label.plain, label.shown), NULL, error);
}

/* The settings that the scenario no longer names ran on the plugin's old files too. */
static bool mark_plugin_versions(dcop_store *store, const dcop_keyed_method *keyed,
                                 dcop_error *error) {
    return dcop_store_ask(
        store,
        "UPDATE methods SET outdated = 1 WHERE algorithm = ?2 AND id IN"
        " (SELECT old.owner FROM inputs now JOIN inputs old USING (role, path)"
        " WHERE now.owner = ?1 AND role IN ('plugin', 'module') AND old.file_id <> now.file_id)",
        DCOP_TEXTS(dcop_id_of(keyed->hash).text, keyed->method.algorithm->name), NULL, error);
}

static bool enrol_method(dcop_store *store, const dcop_keyed_method *keyed, dcop_error *error) {
    bool ok = mark_method_versions(store, keyed, error);
    for (dcop_label_kind kind = 0; ok && kind < DCOP_LABEL_KINDS; kind++) {
        ok = store_label(store, label_kinds[kind], keyed->labels[kind], error);
    }
    return ok && dcop_archive_inputs(store, keyed->hash, keyed->inputs, error) &&
           (!*keyed->plugin || mark_plugin_versions(store, keyed, error));
}

/* The scenario decides the names of its parts, and takes those from any others that had them. All
 * are taken before any is given, since one entry may be two parts, for problems that change and
 * that do not. */
static bool give_labels(dcop_store *store, const dcop_job_list *list, dcop_error *error) {
    static const char *const steps[] = {
        "DELETE FROM given_labels WHERE kind = ?1 AND ((plain, plugin) = (?2, ?3) OR given = ?4)",
        "REPLACE INTO given_labels SELECT ?1, ?2, ?3, ?4 WHERE ?4 IS NOT NULL"};
    bool ok = true;
    for (const char *const *step = steps; step < steps + DCOP_COUNT(steps); step++) {
        for (size_t i = 0; ok && i < list->sources.count; i++) {
            const dcop_source *source = list->sources.items[i];
            dcop_id id = dcop_id_of(source->hash);
            ok = dcop_store_ask(store, *step,
                                DCOP_TEXTS("instance", id.text, "", source->label.given), NULL,
                                error);
        }
        for (size_t i = 0; i < list->methods.count; i++) {
            const dcop_keyed_method *keyed = list->methods.items[i];
            for (dcop_label_kind kind = 0; ok && kind < DCOP_LABEL_KINDS; kind++) {
                dcop_labels label = keyed->labels[kind];
                const char *plugin = kind == DCOP_ALGORITHM_LABEL ? keyed->plugin : "";
                ok = dcop_store_ask(store, *step,
                                    DCOP_TEXTS(label_kinds[kind], label.plain, plugin, label.given),
                                    NULL, error);
            }
        }
    }
    return ok;
}

static bool enrol_runs(dcop_store *store, const dcop_scenario *scenario, const dcop_job_list *list,
                       const char *command, dcop_error *error) {
    bool ok = dcop_store_ask(store, "DELETE FROM scenario_runs WHERE scenario = ?", &scenario->name,
                             NULL, error) &&
              dcop_store_ask(store, "REPLACE INTO scenarios VALUES (?, ?, ?)",
                             DCOP_TEXTS(scenario->name, scenario->yaml, command), NULL, error) &&
              dcop_archive_scenario(store, scenario, error);
    for (size_t i = 0; ok && i < list->jobs.count; i++) {
        dcop_id timing = dcop_id_of(dcop_job_timing(&list->jobs.items[i]));
        ok = dcop_store_ask(store, "INSERT INTO scenario_runs VALUES (?, ?)",
                            DCOP_TEXTS(scenario->name, timing.text), NULL, error);
    }
    return ok;
}

bool dcop_enrol(dcop_store *store, const dcop_scenario *scenario, const dcop_job_list *list,
                const char *command, dcop_error *error) {
    bool ok =
        dcop_store_script(store,
                          "BEGIN IMMEDIATE; CREATE TEMP TABLE used_instances (id TEXT PRIMARY KEY)",
                          error) &&
        dcop_store_ask(store,
                       "INSERT OR IGNORE INTO used_instances SELECT instance_id FROM scenario_runs"
                       " JOIN timings t ON t.id = timing_id JOIN solves s ON s.id = solve_id"
                       " WHERE scenario = ?",
                       &scenario->name, NULL, error);
    for (size_t i = 0; ok && i < list->sources.count; i++) {
        ok = enrol_source(store, list->sources.items[i], error);
    }
    for (size_t i = 0; ok && i < list->methods.count; i++) {
        ok = enrol_method(store, list->methods.items[i], error);
    }
    return ok && give_labels(store, list, error) &&
           enrol_runs(store, scenario, list, command, error) &&
           dcop_store_script(store, "DROP TABLE used_instances; COMMIT", error);
}

bool dcop_enrol_method(dcop_store *store, const dcop_keyed_method *keyed, dcop_error *error) {
    return dcop_store_script(store, "BEGIN IMMEDIATE", error) &&
           enrol_method(store, keyed, error) && dcop_store_script(store, "COMMIT", error);
}
