-- How well each algorithm follows costs that change, and how soon it recovers
WITH runs AS MATERIALIZED (
  SELECT run, instance_label, conditions, entrant, objective, sense, answer, feasible_share, mean_optimum, bytes, warning
  FROM judged_runs WHERE is_contestant AND changing
),
recoveries AS (
  SELECT instance_label, conditions, entrant, median(p.recovery_ms) AS median_ms,
         100.0 * count(p.recovery_ms) / count(*) AS percent
  FROM runs JOIN period_results p USING (run) WHERE start_ms > 0 GROUP BY instance_label, conditions, entrant
)
SELECT instance_label AS instances, conditions AS network, entrant AS algorithm, count(answer) AS n,
       count(*) - count(answer) AS left_out, iif(count(DISTINCT objective) < 2, mean(answer), NULL) AS value,
       -- A mean gap is a ratio of means, since an optimum may be 0.
       100 * mean(sense * (answer - mean_optimum)) / mean(abs(mean_optimum)) FILTER (WHERE answer IS NOT NULL) AS gap_percent,
       100 * margin(sense * (answer - mean_optimum)) / mean(abs(mean_optimum)) FILTER (WHERE answer IS NOT NULL) AS gap_margin,
       count(answer - mean_optimum) AS optima_known, 100 * mean(feasible_share) AS feasible_percent,
       percent AS recovered_percent, median_ms AS recovery_ms, mean(bytes) AS bytes, count(warning) AS warned
FROM runs LEFT JOIN recoveries USING (instance_label, conditions, entrant)
GROUP BY instance_label, conditions, entrant
ORDER BY instances COLLATE by_number, network COLLATE by_number, count(answer) DESC, mean(sense * answer),
         algorithm COLLATE by_number
