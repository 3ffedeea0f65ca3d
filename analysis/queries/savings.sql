-- Each tree's saving over max-degree, in percent, with paired 95% margins
WITH runs AS MATERIALIZED (
  SELECT instance_id, instance_label, family, agents, density_setting, method_id, tree, depth_ms, runtime_ms
  FROM selected WHERE tree IS NOT NULL
),
baselines AS MATERIALIZED (
  SELECT m.id AS method_id, b.id AS baseline_id FROM methods m JOIN methods b
  ON b.tree = 'max-degree' AND b.algorithm_label IS m.algorithm_label
     AND b.network_label IS m.network_label AND b.run_label = m.run_label
),
groups AS (
  SELECT r.instance_label, r.family, min(r.agents) AS agents, r.density_setting, r.method_id,
         count(r.depth_ms + b.depth_ms) AS n, count(*) AS runs, count(r.runtime_ms + b.runtime_ms) AS timed,
         avg(r.depth_ms) AS depth_ms, saving(r.depth_ms, b.depth_ms) AS depth,
         avg(r.runtime_ms) AS runtime_ms, saving(r.runtime_ms, b.runtime_ms) AS runtime
  FROM runs r CROSS JOIN baselines USING (method_id)
  LEFT JOIN runs b ON b.instance_id = r.instance_id AND b.method_id = baseline_id
  GROUP BY r.instance_label, r.method_id
)
SELECT instance_label AS instances, tree_label AS tree,
       nullif(trim(coalesce(algorithm_label || ', ' || network_label, '') || ' ' || run_label), '') AS "on",
       n, runs - iif(algorithm IS NULL, n, timed) AS left_out,
       depth_ms, depth ->> 'percent' AS depth_saving, depth ->> 'margin' AS depth_margin,
       runtime_ms, runtime ->> 'percent' AS runtime_saving, runtime ->> 'margin' AS runtime_margin,
       runtime ->> 'factor' AS times_faster
FROM groups JOIN methods ON id = method_id
ORDER BY family, agents, density_setting, instance_label, "on", tree <> 'max-degree', tree_label
