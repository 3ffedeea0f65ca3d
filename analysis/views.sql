-- Every view of the database. They are made afresh whenever they differ from those in this file.
-- Other programs read them too, so they use none of dcopnet's own SQL functions.

DROP VIEW IF EXISTS corrected_methods;
CREATE VIEW corrected_methods AS
SELECT method_id FROM method_revisions used JOIN revisions newest USING (kind, name)
WHERE used.revision < newest.revision;

-- A problem from a file has no family, and its revision is that of the reader of positions and links.
DROP VIEW IF EXISTS instance_revisions;
CREATE VIEW instance_revisions AS
SELECT id, iif(family = 'file', 'setting', 'family') AS kind, iif(family = 'file', 'positions and links', family) AS name,
  family_revision AS revision
FROM instances WHERE family <> 'file' OR coalesce(settings ->> '$.positions', settings ->> '$.links') IS NOT NULL;

DROP VIEW IF EXISTS corrected_instances;
CREATE VIEW corrected_instances AS
SELECT id FROM revisions newest CROSS JOIN instance_revisions used USING (kind, name)
WHERE used.revision < newest.revision;

DROP VIEW IF EXISTS method_parts;
CREATE VIEW method_parts AS
SELECT id, column1 AS kind, CASE column1 WHEN 'algorithm' THEN algorithm_label WHEN 'tree' THEN tree_label
                                         WHEN 'network' THEN network_label ELSE run_label END AS plain,
  iif(column1 = 'algorithm' AND arguments GLOB '--plugin *', substr(arguments, 10, instr(arguments, ' --algorithm ') - 10), '') AS plugin
FROM methods, (VALUES ('algorithm'), ('tree'), ('network'), ('run')) WHERE plain IS NOT NULL;

-- What each method's parts are called. Tables group by these names, so a given one that is also another part's own says
-- which part it stands for.
DROP VIEW IF EXISTS part_labels;
CREATE VIEW part_labels AS
SELECT id, kind, plain, plugin, given IS NOT NULL AS is_given,
  coalesce(given || iif(sum(given IS NULL) OVER (PARTITION BY kind, coalesce(given, shown, plain)), ' (' || plain || ')', ''),
           shown, plain) AS shown
FROM method_parts LEFT JOIN labels USING (kind, plain) LEFT JOIN given_labels USING (kind, plain, plugin);

-- Two plugins may have one name. Where their labels would be the same, each also gives its path.
DROP VIEW IF EXISTS labelled_methods;
CREATE VIEW labelled_methods AS
SELECT id, algorithm, tree, network, settings, arguments, is_outdated AS outdated, plugin <> '' AS is_plugin,
  p.algorithm_label || iif(NOT is_outdated AND count(*) OVER namesakes > 1, ' (' || iif(plugin = '', id, plugin) || ')', '') AS algorithm_label,
  p.tree_label, p.network_label, p.run_label,
  labels_algorithm_alone AND min(p.tree_label) OVER algorithms = max(p.tree_label) OVER algorithms AS implies_tree,
  iif(network = 'ns3', settings ->> 'fidelity', NULL) AS fidelity,
  cast(settings ->> '$."budget-ms"' AS REAL) AS budget_ms, settings ->> '$."budget-nclos"' AS budget_nclos,
  algorithm IS NOT NULL AND settings ->> '$."dry-run"' IS NOT 'on' AS seeks_answer,
  CASE WHEN settings ->> '$."count-build"' = 'on' THEN 'included'
       WHEN tree IS NOT NULL OR settings ->> '$.anytime' <> 'none' THEN 'left out'
       WHEN algorithm IN ('bfs-dpop', 'cec-dpop') THEN 'root left out' END AS tree_time
FROM (SELECT *, outdated OR id IN corrected_methods AS is_outdated FROM methods) JOIN (
  SELECT id, max(plugin) AS plugin, max(is_given AND kind = 'algorithm') > max(is_given AND kind = 'tree') AS labels_algorithm_alone,
         max(shown) FILTER (WHERE kind = 'algorithm') AS algorithm_label, max(shown) FILTER (WHERE kind = 'tree') AS tree_label,
         max(shown) FILTER (WHERE kind = 'network') AS network_label, max(shown) FILTER (WHERE kind = 'run') AS run_label
  FROM part_labels GROUP BY id) p USING (id)
WINDOW namesakes AS (PARTITION BY is_outdated, p.algorithm_label, p.tree_label, p.network_label, p.run_label),
       algorithms AS (PARTITION BY p.algorithm_label);

-- Entrants are compared with each other under equal conditions. A labelled algorithm that has only one tree goes by its
-- label alone. A method on `ns3` has a twin on the estimate, whose `twin_key` is the same: the command, but for the
-- network and the fidelity.
DROP VIEW IF EXISTS named_methods;
CREATE VIEW named_methods AS
SELECT *, substr(coalesce(', ' || algorithm_label, '') || coalesce(', ' || named_tree, '')
                 || coalesce(', ' || network_label, '') || coalesce(', ' || nullif(run_label, ''), ''), 3) AS method,
  algorithm_label || coalesce(', ' || named_tree, '') AS entrant,
  trim(network_label || ' ' || run_label) AS conditions,
  iif(network IN ('ns3', 'estimate'),
      replace(replace(replace(replace(arguments, ' --network ns3', ' --network estimate'), ' --replay', ''),
                      ' --set fidelity=full', ''), ' --set fidelity=stock', ''), NULL) AS twin_key
FROM (SELECT *, iif(implies_tree, NULL, tree_label) AS named_tree FROM labelled_methods);

-- Files of one name in different folders are shown by their paths, unless a scenario pools them.
DROP VIEW IF EXISTS namesake_files;
CREATE VIEW namesake_files AS
SELECT source_id, path FROM (
  SELECT source_id, min(substr(arguments, 1, length(arguments) - length(' --seed ' || seed))) AS path,
         count(*) OVER (PARTITION BY label) AS namesakes
  FROM instances WHERE family = 'file' AND NOT outdated AND source_id NOT IN (SELECT source_id FROM source_labels)
  GROUP BY source_id, label
) WHERE namesakes > 1;

-- An instance whose content no job has hashed still shares its problem with the other seeds of its file.
DROP VIEW IF EXISTS named_instances;
CREATE VIEW named_instances AS
SELECT i.*, i.outdated OR i.id IN corrected_instances AS is_outdated, iif(objective = 'max', -1, 1) AS sense,
  coalesce(problem_id, iif(family <> 'file', i.id,
    coalesce((SELECT max(problem_id) FROM instances WHERE source_id = i.source_id), i.source_id))) AS problem
FROM instances i;

DROP VIEW IF EXISTS run_states;
CREATE VIEW run_states AS
SELECT t.*, s.instance_id, i.is_outdated OR m.outdated AS outdated
FROM timings t JOIN solves s ON s.id = t.solve_id JOIN named_instances i ON i.id = s.instance_id
JOIN labelled_methods m ON m.id = t.method_id;

-- What the optimum of each problem is. A proof stands only if nothing better has been seen, and
-- `is_vouched_for` if it does not rest on a plugin's word alone. A problem that changes has one for each
-- period, and none here.
DROP VIEW IF EXISTS problem_optima;
CREATE VIEW problem_optima AS
WITH findings AS (
  SELECT problem, sense, s.status, sense * s.value AS cost,
         sense * coalesce(s.best_seen, s.value) AS least_seen, m.is_plugin
  FROM timings t CROSS JOIN labelled_methods m ON m.id = t.method_id
  CROSS JOIN solves s ON s.id = t.solve_id CROSS JOIN named_instances i ON i.id = s.instance_id
  WHERE NOT m.outdated AND NOT i.changing
  UNION ALL
  SELECT problem, sense, o.status, sense * o.value, sense * o.value, false
  FROM named_instances CROSS JOIN optimum_searches o ON o.id = problem WHERE NOT changing
),
bests AS (
  SELECT problem, min(sense) AS sense, min(min(coalesce(cost, least_seen), least_seen)) AS cost,
         min(cost) FILTER (WHERE status = 'optimal') AS proved_cost, max(status = 'infeasible') AS is_called_infeasible,
         min(cost) FILTER (WHERE status = 'optimal' AND NOT is_plugin) AS vouched_cost,
         max(status = 'infeasible' AND NOT is_plugin) AS is_vouched_infeasible
  FROM findings GROUP BY problem
)
SELECT problem, sense * cost AS best_known, iif(proved_cost = cost, sense * cost, NULL) AS optimum,
  coalesce(is_called_infeasible AND cost IS NULL, false) AS infeasible,
  coalesce(vouched_cost = cost OR (is_vouched_infeasible AND cost IS NULL), false) AS is_vouched_for
FROM bests;

-- A replay's metrics are with its timing, and a live run's with its solve.
DROP VIEW IF EXISTS metrics;
CREATE VIEW metrics AS
SELECT t.id AS run, m.name, m.value FROM timings t JOIN solve_metrics m USING (solve_id)
UNION ALL
SELECT timing_id, name, value FROM timing_metrics
UNION ALL
SELECT t.id, column1, CASE column1 WHEN 'build_ms' THEN build_ms WHEN 'build_bytes' THEN build_bytes ELSE build_messages END * 1.0
FROM timings t JOIN solves s ON s.id = t.solve_id CROSS JOIN (VALUES ('build_ms'), ('build_messages'), ('build_bytes'))
WHERE iif(column1 = 'build_ms', build_ms, build_messages) IS NOT NULL;

DROP VIEW IF EXISTS results;
CREATE VIEW results AS
SELECT
  i.name AS instance, i.family, i.agents, coalesce(i.density_setting, i.edge_density) AS density,
  i.seed, m.algorithm, m.tree, m.network, t.status, s.value, s.depth_ms, s.width,
  s.largest_message_bytes, s.simulated_ms,
  iif(m.network = 'ns3', t.runtime_ms, NULL) AS actual_ms,
  t.runtime_ms, s.messages, s.bytes, s.nccc, s.nclo, s.best_seen, s.util_bytes, s.tree_proved,
  i.objective, i.variables, i.constraints, i.density_setting, i.is_outdated OR m.outdated AS outdated,
  t.cause, t.warning, m.fidelity, coalesce(g.given, l.shown, f.path, i.label) AS instance_label,
  m.algorithm_label, m.tree_label, m.network_label, m.run_label,
  i.settings AS instance_settings, m.settings, t.dcopnet_version, t.ns3_version,
  coalesce(i.make_command || ' && ', '') || 'dcopnet '
    || CASE WHEN i.family = 'part' THEN 'agent ' WHEN m.algorithm IS NULL THEN 'tree ' ELSE 'solve ' END || i.arguments
    || coalesce((SELECT ' --expect ' || group_concat(file)
                 FROM (SELECT role || ':' || file_id AS file FROM inputs WHERE owner IN (i.source_id, m.id) ORDER BY 1)
                 WHERE i.family <> 'part'), '')
    || ' ' || iif(i.family = 'part', replace(m.arguments, ' --network processes', ''), m.arguments) || t.limits AS command,
  t.id AS run, t.solve_id, s.instance_id, t.method_id, s.violations,
  coalesce((SELECT value FROM timing_metrics WHERE timing_id = t.id AND name = 'energy_j'),
           (SELECT value FROM solve_metrics WHERE solve_id = s.id AND name = 'energy_j')) AS energy_j,
  coalesce((SELECT value FROM timing_metrics WHERE timing_id = t.id AND name = 'busiest_energy_j'),
           (SELECT value FROM solve_metrics WHERE solve_id = s.id AND name = 'busiest_energy_j')) AS busiest_energy_j,
  o.optimum, o.best_known, coalesce(o.infeasible, false) AS infeasible, s.guarantee, t.lost_messages,
  t.stopped_at, t.messages_under_way, s.build_ms, s.build_messages, s.build_bytes,
  (SELECT assignment FROM assignments WHERE solve_id = s.id) AS assignment, i.problem AS problem_id,
  i.changing, i.worst_value, s.mean_value, s.feasible_share, s.recovery_ms,
  (SELECT iif(count(po.start_ms) = count(*),
              sum(coalesce(optimum, i.worst_value) * (end_ms - p.start_ms)) / sum(end_ms - p.start_ms), NULL)
   FROM periods p LEFT JOIN period_optima po ON po.problem_id = i.problem AND po.start_ms = p.start_ms
   WHERE p.solve_id = s.id) AS mean_optimum,
  (SELECT value FROM solve_metrics WHERE solve_id = s.id AND name = 'revealed') AS revealed
FROM timings t
JOIN solves s ON s.id = t.solve_id
JOIN named_instances i ON i.id = s.instance_id
JOIN labelled_methods m ON m.id = t.method_id
LEFT JOIN given_labels g ON (g.kind, g.plain, g.plugin) = ('instance', i.source_id, '')
LEFT JOIN source_labels l ON l.source_id = i.source_id
LEFT JOIN namesake_files f ON f.source_id = i.source_id
LEFT JOIN problem_optima o ON o.problem = i.problem;

DROP VIEW IF EXISTS period_results;
CREATE VIEW period_results AS
SELECT t.id AS run, p.start_ms, end_ms, first_value, best_value, last_value, p.mean_value, p.feasible_share,
  -- An answer that is still the optimum has nothing to recover from.
  iif(first_value = optimum, 0.0, p.recovery_ms) AS recovery_ms, optimum
FROM timings t JOIN solves s ON s.id = t.solve_id JOIN periods p USING (solve_id) JOIN instances i ON i.id = s.instance_id
LEFT JOIN period_optima o ON o.problem_id = i.problem_id AND o.start_ms = p.start_ms;

DROP VIEW IF EXISTS selected;
CREATE VIEW selected AS
SELECT r.*, m.method FROM results r JOIN named_methods m ON m.id = r.method_id WHERE NOT r.outdated;

-- Which runs count, and for what. Every saved query, figure and sentence reads this view.
-- - A run `is_contestant` where answers are compared, unless it seeks none or its problem has none.
-- - Its `answer` is its value, unless it failed, or was stopped and keeps no best assignment.
--   Where costs change it is the mean value, in which the time with no feasible assignment has the worst
--   value. So no run gains by being infeasible while costs are high. Ties go by `tie_breaker`.
-- - It `is_finished` if it has a runtime, and otherwise its traffic is only that of a beginning.
-- - It `is_cut_off` if the machine or the program ended it, which says nothing of the algorithm.
-- - One that a budget stopped says nothing beyond `last_ms` and `last_nclo`. If the budget was of the
--   other kind, they are as far as it is known to have come.
DROP VIEW IF EXISTS judged_runs;
CREATE VIEW judged_runs AS
SELECT run, solve_id, instance_id, problem_id, method_id, instance, instance_label, family, agents, density_setting,
  objective, optimum, best_known, infeasible, r.algorithm, r.tree, r.network, r.fidelity, r.algorithm_label, r.tree_label,
  r.network_label, r.run_label, method, entrant, conditions, tree_time, budget_ms, budget_nclos, twin_key,
  status, cause, warning, stopped_at, value, depth_ms, width, tree_proved, runtime_ms, simulated_ms, actual_ms,
  messages, bytes, largest_message_bytes, nclo, energy_j, busiest_energy_j, revealed, dcopnet_version, ns3_version,
  iif(r.objective = 'max', -1, 1) AS sense,
  m.seeks_answer AND r.status <> 'dry-run' AND NOT r.infeasible AS is_contestant,
  CASE WHEN r.cause IS NOT NULL THEN NULL WHEN changing THEN mean_value * feasible_share + worst_value * (1 - feasible_share)
       WHEN r.runtime_ms IS NOT NULL OR EXISTS (SELECT 1 FROM quality WHERE solve_id = r.solve_id) THEN r.value END AS answer,
  changing, feasible_share, mean_optimum, iif(mean_value IS NULL OR r.cause IS NOT NULL, NULL, -feasible_share) AS tie_breaker,
  coalesce(r.runtime_ms, r.simulated_ms) IS NOT NULL AS is_finished,
  r.cause IS NOT NULL AND r.status NOT IN ('deadlocked', 'undelivered') AS is_cut_off,
  CASE WHEN stopped_at IS NULL THEN NULL WHEN budget_nclos IS NULL THEN budget_ms
       ELSE coalesce(runtime_ms, (SELECT max(time_ms) FROM quality WHERE solve_id = r.solve_id), 0) END AS last_ms,
  CASE WHEN stopped_at IS NULL THEN NULL WHEN budget_ms IS NULL THEN budget_nclos ELSE coalesce(nclo, 0) END AS last_nclo
FROM results r JOIN named_methods m ON m.id = r.method_id WHERE NOT r.outdated;

-- Each note of each instance. Notes that differ only in their numbers, as those of two seeds do, are of one kind. The
-- count at the end of a kind keeps apart two such notes of one instance.
DROP VIEW IF EXISTS notes;
CREATE VIEW notes AS
SELECT instance_id, source_id, family, label, seed, place, note,
  words || row_number() OVER (PARTITION BY instance_id, words ORDER BY place) AS kind
FROM (
  SELECT i.id AS instance_id, source_id, family, label, seed, item.key AS place, item.value AS note,
    replace(replace(replace(replace(replace(replace(replace(replace(replace(replace(replace(item.value,
      '0', ''), '1', ''), '2', ''), '3', ''), '4', ''), '5', ''), '6', ''), '7', ''), '8', ''), '9', ''), '.', '') AS words
  FROM instances i, json_each(i.notes) AS item
);
