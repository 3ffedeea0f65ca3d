-- The mean of each further count, such as retransmissions or conflicts
WITH runs AS MATERIALIZED (SELECT instance_label, method_id, run, solve_id, warning FROM selected),
counts AS (
  SELECT instance_label, method_id, name, value, warning FROM runs CROSS JOIN solve_metrics USING (solve_id)
  UNION ALL
  SELECT instance_label, method_id, name, value, warning FROM runs CROSS JOIN timing_metrics ON timing_id = run
)
SELECT instance_label AS instances, (SELECT method FROM named_methods WHERE id = method_id) AS method,
       name AS metric, count(value) AS n, avg(value) AS mean, margin(value) AS plus_minus,
       count(warning) AS warned
FROM counts GROUP BY instance_label, method_id, name ORDER BY instances, method, name
