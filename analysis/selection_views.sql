-- Narrows the views to a scenario and a condition for one connection. dcop_select fills the three tables.
CREATE TEMP TABLE selection (scenario TEXT, by_agents INTEGER, has_deadlines INTEGER, condition TEXT);
CREATE TEMP TABLE asked_deadlines (ms REAL PRIMARY KEY);
CREATE TEMP TABLE excluded_runs (run TEXT PRIMARY KEY);

CREATE TEMP VIEW chosen_runs AS
SELECT timing_id FROM scenario_runs WHERE coalesce(scenario = (SELECT scenario FROM selection), true);

-- These two are quick, since they need no labels and no optima.
CREATE TEMP VIEW planned_runs AS
SELECT timing_id NOT IN (SELECT id FROM timings) AS is_missing,
       timing_id IN (SELECT id FROM run_states WHERE outdated) AS is_outdated
FROM (SELECT DISTINCT timing_id FROM chosen_runs);

CREATE TEMP VIEW current_runs AS
SELECT * FROM run_states WHERE NOT outdated AND ((SELECT scenario IS NULL FROM selection) OR +id IN chosen_runs)
AND +id NOT IN excluded_runs;

CREATE TEMP VIEW selected AS
SELECT *, iif((SELECT by_agents FROM selection), agents, NULL) AS size_class FROM main.selected
WHERE ((SELECT scenario IS NULL FROM selection) OR +run IN chosen_runs) AND +run NOT IN excluded_runs;

CREATE TEMP VIEW judged_runs AS
SELECT *, iif((SELECT by_agents FROM selection), agents, NULL) AS size_class FROM main.judged_runs
WHERE ((SELECT scenario IS NULL FROM selection) OR +run IN chosen_runs) AND +run NOT IN excluded_runs;

-- The names of the tree that savings are measured from, as the saved query `savings` has them.
CREATE TEMP VIEW baseline_trees AS
SELECT tree_label || iif(algorithm IS NULL, coalesce(' for ' || network_label, ''), '') FROM labelled_methods
WHERE tree = 'max-degree';

-- The settings of each method on each source of instances. Where both have one name, the method's counts.
CREATE TEMP VIEW used_settings AS
WITH uses AS MATERIALIZED (
  SELECT DISTINCT method_id, source_id, family, i.settings FROM current_runs JOIN instances i ON i.id = instance_id
)
SELECT method_id, source_id, json_array(algorithm, tree, network, family) AS parts, key AS name, value
FROM uses JOIN methods m ON m.id = method_id, json_each(json_patch(uses.settings, m.settings));

-- The names by which conditions and plots know each setting. A column of `results` keeps its own.
CREATE TEMP VIEW setting_aliases AS
WITH names AS (SELECT DISTINCT name FROM used_settings)
SELECT alias, min(name) AS name FROM (
  SELECT name, name AS alias FROM names UNION SELECT name, replace(name, '-', '_') FROM names
  UNION SELECT name, name || '_setting' FROM names
) WHERE lower(alias) NOT IN (SELECT name FROM pragma_table_info('selected', 'temp')) GROUP BY lower(alias);

-- A setting is swept if it has several values for one algorithm, tree, network and family. Defaults that differ
-- between those are no sweep.
CREATE TEMP VIEW swept_settings AS
SELECT name, min(is_number) AS is_number FROM (
  SELECT name, min(typeof(value) <> 'text') AS is_number, count(DISTINCT value) AS value_count
  FROM used_settings GROUP BY parts, name
) WHERE value_count > 1 GROUP BY name;

-- Each estimated run that ns-3 has timed too. Where several fidelities have, the most exact counts.
-- Two runs that both end at `budget-ms` say nothing about the error of a runtime.
CREATE TEMP VIEW twin_runs AS
WITH runs AS MATERIALIZED (
  SELECT instance_id, instance_label, network, conditions, entrant, twin_key, objective, sense, answer, runtime_ms,
         budget_ms, messages, cause, warning,
         row_number() OVER (PARTITION BY instance_id, twin_key, network ORDER BY fidelity DESC) AS preference
  FROM judged_runs WHERE twin_key IS NOT NULL AND algorithm IS NOT NULL
)
SELECT e.instance_id, e.instance_label, e.conditions, e.entrant, e.objective, e.sense,
       e.cause IS NULL AND a.cause IS NULL AS is_compared, coalesce(e.warning, a.warning) AS warning,
       e.answer, a.answer AS actual_answer, e.runtime_ms, a.runtime_ms AS actual_ms,
       iif(e.runtime_ms = e.budget_ms AND a.runtime_ms = a.budget_ms, NULL,
           100 * (e.runtime_ms / a.runtime_ms - 1)) AS runtime_error,
       iif(e.cause IS NULL AND a.cause IS NULL, 100 * (1.0 * e.messages / a.messages - 1), NULL) AS messages_error
FROM runs a JOIN runs e USING (instance_id, twin_key)
WHERE a.network = 'ns3' AND a.preference = 1 AND e.network = 'estimate';
