-- Each tree's saving over max-degree, in percent, with paired 95% margins
-- Methods of one setup differ only in the tree. Without an algorithm, the network is part of the tree.
WITH runs AS MATERIALIZED (
  SELECT instance_id, instance_label, family, agents, density_setting, tree, depth_ms, runtime_ms, warning,
         algorithm IS NOT NULL AS is_timed,
         tree_label || iif(algorithm IS NULL, coalesce(' for ' || network_label, ''), '') AS entrant,
         trim(coalesce(algorithm_label || ', ' || network_label, '') || ' ' || run_label) AS setup
  FROM judged_runs WHERE tree IS NOT NULL
),
-- Central and distributed building give the same tree, which counts once.
baselines AS MATERIALIZED (
  SELECT instance_id, setup, min(depth_ms) AS depth_ms, min(runtime_ms) AS runtime_ms, max(warning) AS warning
  FROM runs WHERE tree = 'max-degree' GROUP BY instance_id, setup
),
groups AS (
  SELECT r.instance_label, setup, r.entrant, r.tree = 'max-degree' AS is_baseline, r.is_timed, min(r.family) AS family,
         min(r.agents) AS agents, min(r.density_setting) AS density_setting,
         count(r.depth_ms + b.depth_ms) AS n, count(*) AS runs, count(r.runtime_ms + b.runtime_ms) AS timed,
         mean(r.depth_ms) AS depth_ms, saving(r.depth_ms, b.depth_ms) AS depth,
         mean(r.runtime_ms) AS runtime_ms, saving(r.runtime_ms, b.runtime_ms) AS runtime,
         count(coalesce(r.warning, b.warning)) AS warned -- pairs in which either run has a warning
  FROM runs r LEFT JOIN baselines b USING (instance_id, setup)
  GROUP BY r.instance_label, setup, r.entrant HAVING count(b.setup) > 0
),
ranks AS MATERIALIZED (
  SELECT instance_label, setup, value ->> 'entrant' AS entrant, value ->> 'rank' AS rank
  FROM (SELECT instance_label, setup, standings(entrant, instance_id, iif(is_timed, runtime_ms, depth_ms)) AS list
        FROM runs GROUP BY instance_label, setup), json_each(list)
)
SELECT instance_label AS instances, entrant AS tree, nullif(setup, '') AS "on",
       n, runs - iif(is_timed, timed, n) AS left_out,
       depth_ms, depth ->> 'percent' AS depth_saving, depth ->> 'margin' AS depth_margin,
       timed, runtime_ms, runtime ->> 'percent' AS runtime_saving, runtime ->> 'margin' AS runtime_margin,
       runtime ->> 'factor' AS times_faster, rank, warned
FROM groups JOIN ranks USING (instance_label, setup, entrant)
WINDOW kind AS (PARTITION BY instance_label)
ORDER BY min(family) OVER kind, min(agents) OVER kind, min(density_setting) OVER kind,
         instance_label COLLATE by_number, setup COLLATE by_number,
         NOT is_baseline, entrant COLLATE by_number
