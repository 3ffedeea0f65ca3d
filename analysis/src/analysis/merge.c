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

static const char copy_rows[] =
    "INSERT OR IGNORE INTO main.scenarios SELECT * FROM shard.scenarios;"
    "INSERT OR IGNORE INTO main.scenario_runs SELECT * FROM shard.scenario_runs;"
    "INSERT OR IGNORE INTO main.methods SELECT * FROM shard.methods;"
    "UPDATE main.methods SET outdated = 1 WHERE id IN (SELECT id FROM shard.methods WHERE "
    "outdated);"
    "INSERT INTO main.instances SELECT * FROM shard.instances WHERE true ON CONFLICT DO UPDATE"
    "  SET (agents, variables, constraints, edge_density, objective) = (excluded.agents,"
    "    excluded.variables, excluded.constraints, excluded.edge_density, excluded.objective)"
    "  WHERE agents IS NULL;"
    "UPDATE main.instances SET outdated = 1 WHERE id IN (SELECT id FROM shard.instances WHERE "
    "outdated);"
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
         dcop_store_script(store, copy_rows, error) && dcop_store_script(store, finish, error);
    *added = ok ? dcop_sheet_at(&count, 0, 0).integer : 0;
    dcop_sheet_free(&count);
    return ok;
}
