#include "store/store.h"

#include "store/open.h"

/* Sorts the shard's rows. One that has finished on both sides, with different results, clashes. One
 * is new if the store lacks it, or has only a failure for it. */
static const char choose_rows[] =
    "BEGIN;"
    /* A row of an older schema lacks some figures, so only those that both have are compared. */
    "CREATE TEMP TABLE clashing_solves AS"
    "  SELECT id FROM shard.solves s JOIN main.solves m USING (id)"
    "  WHERE s.cause IS NULL AND m.cause IS NULL AND (s.status <> m.status OR s.value <> m.value"
    "    OR s.best_seen <> m.best_seen OR s.violations <> m.violations OR s.depth_ms <> m.depth_ms"
    "    OR s.width <> m.width OR s.messages <> m.messages OR s.bytes <> m.bytes"
    "    OR s.nccc <> m.nccc OR s.nclo <> m.nclo OR s.simulated_ms <> m.simulated_ms"
    "    OR s.build_ms <> m.build_ms OR s.mean_value <> m.mean_value);"
    "CREATE TEMP TABLE new_solves AS SELECT s.id FROM shard.solves s"
    "  LEFT JOIN main.solves m USING (id)"
    "  WHERE m.id IS NULL OR (m.cause IS NOT NULL AND s.cause IS NULL);"
    /* A failed solve makes way for the shard's, and its timings are deleted with it. */
    "DELETE FROM main.solves WHERE id IN new_solves;"
    "CREATE TEMP TABLE clashing_timings AS SELECT s.id FROM shard.timings s"
    "  LEFT JOIN main.timings m USING (id)"
    "  WHERE s.solve_id IN clashing_solves"
    "  OR (s.cause IS NULL AND m.id IS NOT NULL AND m.cause IS NULL"
    "    AND (s.status, s.runtime_ms) IS NOT (m.status, m.runtime_ms));"
    "CREATE TEMP TABLE new_timings AS SELECT s.id FROM shard.timings s"
    "  LEFT JOIN main.timings m USING (id)"
    "  WHERE s.id NOT IN clashing_timings"
    "  AND (m.id IS NULL OR (m.cause IS NOT NULL AND s.cause IS NULL));"
    "DELETE FROM main.timings WHERE id IN new_timings;";

static const char list_conflicts[] =
    "SELECT s.run, s.instance, s.algorithm, s.tree, s.network, m.value AS kept_value,"
    "  s.value AS shard_value, m.runtime_ms AS kept_runtime_ms, s.runtime_ms AS shard_runtime_ms "
    "FROM shard.results s LEFT JOIN main.results m USING (run) WHERE s.run IN clashing_timings";

/* The shard counts as the latest run: it says what its scenarios hold, and which version of a file
 * or a plugin is the present one. Revisions are different: the higher one wins, whichever side has
 * it, and a row of a lower one displaces nothing. */
static const char follow_shard[] =
    "INSERT INTO main.revisions SELECT * FROM shard.revisions WHERE true"
    "  ON CONFLICT DO UPDATE SET revision = max(revision, excluded.revision);"
    "CREATE TEMP TABLE stale_methods AS SELECT method_id FROM shard.method_revisions used"
    "  JOIN main.revisions newest USING (kind, name) WHERE used.revision < newest.revision;"
    "CREATE TEMP TABLE stale_instances AS SELECT id FROM shard.instance_revisions used"
    "  JOIN main.revisions newest USING (kind, name) WHERE used.revision < newest.revision;"
    /* The store keeps its own list of a scenario's runs if the shard's is the older one. That shows
     * when only the shard's has runs of a lower revision. */
    "CREATE TEMP TABLE newer_scenarios AS"
    "  SELECT scenario FROM shard.scenario_runs JOIN shard.run_states ON id = timing_id"
    "    WHERE scenario IN (SELECT name FROM main.scenarios)"
    "    AND (method_id IN stale_methods OR instance_id IN stale_instances)"
    "  EXCEPT SELECT scenario FROM main.scenario_runs JOIN main.run_states ON id = timing_id"
    "    WHERE method_id IN main.corrected_methods OR instance_id IN main.corrected_instances;"
    "REPLACE INTO main.scenarios SELECT * FROM shard.scenarios WHERE name NOT IN newer_scenarios;"
    "DELETE FROM main.scenario_runs AS m WHERE scenario IN (SELECT name FROM shard.scenarios)"
    "  AND scenario NOT IN newer_scenarios AND NOT EXISTS (SELECT 1 FROM shard.scenario_runs s"
    "    WHERE s.scenario = m.scenario AND s.timing_id = m.timing_id);"
    "INSERT OR IGNORE INTO main.scenario_runs SELECT * FROM shard.scenario_runs"
    "  WHERE scenario NOT IN newer_scenarios;"
    "UPDATE main.methods SET outdated = 1 WHERE (arguments, run_label) IN"
    "  (SELECT arguments, run_label FROM shard.methods"
    "    WHERE NOT outdated AND id NOT IN stale_methods);"
    "UPDATE main.methods SET outdated = 1 WHERE (id, algorithm) IN"
    "  (SELECT old.owner, m.algorithm FROM shard.methods m JOIN shard.inputs now ON now.owner = "
    "m.id"
    "    JOIN main.inputs old USING (role, path) WHERE NOT m.outdated AND m.id NOT IN stale_methods"
    "    AND role IN ('plugin', 'module') AND old.file_id <> now.file_id);"
    "INSERT INTO main.methods SELECT * FROM shard.methods WHERE true"
    "  ON CONFLICT DO UPDATE SET outdated = excluded.outdated, arguments = excluded.arguments;"
    "DELETE FROM main.source_labels WHERE source_id IN (SELECT source_id FROM shard.instances);"
    "REPLACE INTO main.source_labels SELECT * FROM shard.source_labels;"
    "REPLACE INTO main.labels SELECT * FROM shard.labels;"
    "DELETE FROM main.given_labels"
    "  WHERE (kind, plain, plugin) IN (SELECT kind, plain, plugin FROM shard.method_parts)"
    "  OR (kind = 'instance' AND plain IN (SELECT source_id FROM shard.instances))"
    "  OR (kind, given) IN (SELECT kind, given FROM shard.given_labels);"
    "REPLACE INTO main.given_labels SELECT * FROM shard.given_labels;"
    "INSERT OR IGNORE INTO main.method_revisions SELECT * FROM shard.method_revisions;"
    /* All seeds of a file stand or fall together, whichever of them the shard has. */
    "CREATE TEMP TABLE shard_files AS SELECT DISTINCT source_id, origin, outdated,"
    "  substr(arguments, 1, length(arguments) - length(seed)) AS paths"
    "  FROM shard.instances WHERE family = 'file';"
    "UPDATE main.instances SET outdated = 1"
    "  WHERE (origin, substr(arguments, 1, length(arguments) - length(seed))) IN"
    "  (SELECT origin, paths FROM shard_files WHERE NOT outdated);"
    "UPDATE main.instances AS i SET outdated = f.outdated"
    "  FROM shard_files f WHERE f.source_id = i.source_id;"
    "INSERT INTO main.instances SELECT * FROM shard.instances WHERE true"
    "  ON CONFLICT DO UPDATE SET outdated = excluded.outdated, arguments = excluded.arguments,"
    "  notes = coalesce(excluded.notes, notes)";

static const char copy_rows[] =
    "UPDATE main.instances AS m"
    "  SET (agents, variables, constraints, edge_density, objective, problem_id, changing, "
    "worst_value) ="
    "  (s.agents, s.variables, s.constraints, s.edge_density, s.objective, s.problem_id, "
    "s.changing, s.worst_value)"
    "  FROM shard.instances s WHERE s.id = m.id AND m.problem_id IS NULL AND s.agents IS NOT NULL;"
    "INSERT OR IGNORE INTO main.files SELECT * FROM shard.files;"
    "DELETE FROM main.inputs WHERE owner IN (SELECT owner FROM shard.inputs);"
    "INSERT INTO main.inputs SELECT * FROM shard.inputs;"
    /* Of two searches for an optimum, the one that came further stays. */
    "REPLACE INTO main.optimum_searches SELECT s.* FROM shard.optimum_searches s"
    "  LEFT JOIN main.optimum_searches m USING (id) WHERE m.id IS NULL"
    "  OR (s.status IN ('optimal', 'infeasible'), s.value IS NOT NULL, s.status = 'stopped',"
    "      s.had_toulbar2, s.effort)"
    "   > (m.status IN ('optimal', 'infeasible'), m.value IS NOT NULL, m.status = 'stopped',"
    "      m.had_toulbar2, m.effort);"
    "INSERT OR IGNORE INTO main.period_optima SELECT * FROM shard.period_optima;"
    "INSERT INTO main.solves SELECT * FROM shard.solves WHERE id IN new_solves;"
    "INSERT OR IGNORE INTO main.assignments SELECT * FROM shard.assignments"
    "  WHERE solve_id NOT IN clashing_solves;"
    "INSERT INTO main.agent_times SELECT * FROM shard.agent_times WHERE solve_id IN new_solves;"
    "INSERT INTO main.solve_metrics SELECT * FROM shard.solve_metrics WHERE solve_id IN new_solves;"
    "INSERT INTO main.quality SELECT * FROM shard.quality WHERE solve_id IN new_solves;"
    "INSERT INTO main.periods SELECT * FROM shard.periods WHERE solve_id IN new_solves;"
    "INSERT INTO main.traces SELECT * FROM shard.traces WHERE solve_id IN new_solves;"
    "INSERT INTO main.planning_times SELECT * FROM shard.planning_times"
    "  WHERE solve_id IN new_solves;"
    "INSERT INTO main.timings SELECT * FROM shard.timings WHERE id IN new_timings;"
    "INSERT INTO main.phases SELECT * FROM shard.phases WHERE timing_id IN new_timings;"
    "INSERT INTO main.timing_metrics SELECT * FROM shard.timing_metrics"
    "  WHERE timing_id IN new_timings;"
    "INSERT INTO main.node_metrics SELECT * FROM shard.node_metrics WHERE timing_id IN new_timings;"
    "INSERT INTO main.wall_times SELECT * FROM shard.wall_times WHERE timing_id IN new_timings;";

static const char finish[] =
    "DROP TABLE clashing_solves; DROP TABLE new_solves; DROP TABLE clashing_timings;"
    "DROP TABLE new_timings; DROP TABLE stale_methods; DROP TABLE stale_instances;"
    "DROP TABLE newer_scenarios; DROP TABLE shard_files; COMMIT; DETACH shard";

static bool attach(dcop_store *store, const char *shard_path, dcop_error *error) {
    dcop_store shard;
    bool ok = dcop_store_open(&shard, shard_path, DCOP_READ, NULL, error);
    if (ok) {
        /* A shard that cannot be written may have no name to attach, and is then copied. */
        const char *name = shard.is_private ? "" : sqlite3_db_filename(shard.database, "main");
        ok = dcop_store_ask(store, "ATTACH ? AS shard", &name, NULL, error) &&
             (*name || dcop_store_copy(&shard, store->database, "shard", error));
    }
    dcop_store_close(&shard);
    return ok;
}

bool dcop_merge(dcop_store *store, const char *shard_path, int64_t *added, dcop_sheet *conflicts,
                dcop_error *error) {
    dcop_sheet count = {0};
    bool ok =
        attach(store, shard_path, error) && dcop_store_script(store, choose_rows, error) &&
        dcop_store_ask(store,
                       "SELECT count(*), (SELECT count(*) FROM clashing_timings) FROM new_timings",
                       NULL, &count, error) &&
        (dcop_sheet_at(&count, 0, 1).integer == 0 ||
         dcop_store_ask(store, list_conflicts, NULL, conflicts, error)) &&
        dcop_store_script(store, follow_shard, error) &&
        dcop_store_script(store, copy_rows, error) && dcop_store_script(store, finish, error);
    *added = ok ? dcop_sheet_at(&count, 0, 0).integer : 0;
    dcop_sheet_free(&count);
    return ok;
}
