#include "analysis/merge.h"

static const char choose_rows[] =
    "BEGIN;"
    "CREATE TEMP TABLE clashing_solves AS SELECT id FROM"
    "  (SELECT * FROM shard.solves WHERE cause IS NULL EXCEPT SELECT * FROM main.solves)"
    "  WHERE id IN (SELECT id FROM main.solves WHERE cause IS NULL);"
    "CREATE TEMP TABLE new_solves AS SELECT s.id FROM shard.solves s LEFT JOIN main.solves m USING "
    "(id)"
    "  WHERE m.id IS NULL OR (m.cause IS NOT NULL AND s.cause IS NULL);"
    /* This takes the failed solves' timings with it. */
    "DELETE FROM main.solves WHERE id IN new_solves;"
    "CREATE TEMP TABLE clashing_timings AS SELECT s.id FROM shard.timings s LEFT JOIN main.timings "
    "m USING (id)"
    "  WHERE s.solve_id IN clashing_solves OR (s.cause IS NULL AND m.id IS NOT NULL AND m.cause IS "
    "NULL"
    "    AND (s.status, s.runtime_ms) IS NOT (m.status, m.runtime_ms));"
    "CREATE TEMP TABLE new_timings AS SELECT s.id FROM shard.timings s LEFT JOIN main.timings m "
    "USING (id)"
    "  WHERE s.id NOT IN clashing_timings AND (m.id IS NULL OR (m.cause IS NOT NULL AND s.cause IS "
    "NULL));"
    "DELETE FROM main.timings WHERE id IN new_timings;";

static const char list_conflicts[] =
    "SELECT s.run, s.instance, s.algorithm, s.tree, s.network, m.value AS kept_value,"
    "  s.value AS shard_value, m.runtime_ms AS kept_runtime_ms, s.runtime_ms AS shard_runtime_ms "
    "FROM shard.results s LEFT JOIN main.results m USING (run) WHERE s.run IN clashing_timings";

/* The shard counts as the latest run: it says what its scenarios hold, and which version of a file
 * or a plugin is the present one. */
static const char follow_shard[] =
    "REPLACE INTO main.scenarios SELECT * FROM shard.scenarios;"
    "DELETE FROM main.scenario_runs AS m WHERE scenario IN (SELECT name FROM shard.scenarios)"
    "  AND NOT EXISTS (SELECT 1 FROM shard.scenario_runs s"
    "    WHERE s.scenario = m.scenario AND s.timing_id = m.timing_id);"
    "INSERT OR IGNORE INTO main.scenario_runs SELECT * FROM shard.scenario_runs;"
    "UPDATE main.methods SET outdated = 1 WHERE (arguments, settings) IN"
    "  (SELECT arguments, settings FROM shard.methods WHERE NOT outdated);"
    "INSERT INTO main.methods SELECT * FROM shard.methods WHERE true"
    "  ON CONFLICT DO UPDATE SET outdated = excluded.outdated;"
    "UPDATE main.instances SET outdated = 1 WHERE (origin, arguments) IN"
    "  (SELECT origin, arguments FROM shard.instances WHERE NOT outdated);"
    "INSERT INTO main.instances SELECT * FROM shard.instances WHERE true"
    "  ON CONFLICT DO UPDATE SET outdated = excluded.outdated, arguments = excluded.arguments";

static const char copy_rows[] =
    "UPDATE main.instances AS m SET (agents, variables, constraints, edge_density, objective) ="
    "  (s.agents, s.variables, s.constraints, s.edge_density, s.objective)"
    "  FROM shard.instances s WHERE s.id = m.id AND m.agents IS NULL;"
    "INSERT INTO main.solves SELECT * FROM shard.solves WHERE id IN new_solves;"
    "INSERT INTO main.agent_times SELECT * FROM shard.agent_times WHERE solve_id IN new_solves;"
    "INSERT INTO main.solve_metrics SELECT * FROM shard.solve_metrics WHERE solve_id IN new_solves;"
    "INSERT INTO main.quality SELECT * FROM shard.quality WHERE solve_id IN new_solves;"
    "INSERT INTO main.traces SELECT * FROM shard.traces WHERE solve_id IN new_solves;"
    "INSERT INTO main.planning_times SELECT * FROM shard.planning_times WHERE solve_id IN "
    "new_solves;"
    "INSERT INTO main.timings SELECT * FROM shard.timings WHERE id IN new_timings;"
    "INSERT INTO main.phases SELECT * FROM shard.phases WHERE timing_id IN new_timings;"
    "INSERT INTO main.timing_metrics SELECT * FROM shard.timing_metrics WHERE timing_id IN "
    "new_timings;"
    "INSERT INTO main.wall_times SELECT * FROM shard.wall_times WHERE timing_id IN new_timings;";

static const char finish[] =
    "DROP TABLE clashing_solves; DROP TABLE new_solves; DROP TABLE clashing_timings;"
    "DROP TABLE new_timings; COMMIT; DETACH shard";

bool dcop_merge(dcop_store *store, const char *shard_path, int64_t *added, dcop_sheet *conflicts,
                dcop_error *error) {
    dcop_store shard;
    dcop_sheet count = {0};
    bool ok = dcop_store_open(&shard, shard_path, DCOP_READ, error) &&
              dcop_store_ask(store, "ATTACH ? AS shard",
                             DCOP_TEXTS(sqlite3_db_filename(shard.database, "main")), NULL, error);
    dcop_store_close(&shard);
    ok = ok && dcop_store_script(store, choose_rows, error) &&
         dcop_store_ask(store, list_conflicts, NULL, conflicts, error) &&
         dcop_store_ask(store, "SELECT count(*) FROM new_timings", NULL, &count, error) &&
         dcop_store_script(store, follow_shard, error) &&
         dcop_store_script(store, copy_rows, error) && dcop_store_script(store, finish, error);
    *added = ok ? dcop_sheet_at(&count, 0, 0).integer : 0;
    dcop_sheet_free(&count);
    return ok;
}
