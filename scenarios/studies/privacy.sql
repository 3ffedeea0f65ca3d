-- By each budget: the gap from the best known value, the share revealed, both in percent, and when the value was first reached
WITH runs AS MATERIALIZED (
  SELECT instance_label, budget_ms, algorithm, status, optimum, answer, runtime_ms,
    100.0 * (answer - best_known) / best_known AS gap,
    (SELECT 100 * value FROM metrics m WHERE m.run = j.run AND name = 'revealed') AS revealed,
    (SELECT end_ms FROM phases WHERE timing_id = j.run AND phase = 'exchange') AS exchange_ms,
    iif(answer IS NULL, NULL, coalesce(
      (SELECT min(time_ms) FROM quality q WHERE q.solve_id = j.solve_id AND q.value = j.answer), runtime_ms)) AS found_ms
  FROM judged_runs j WHERE network = 'estimate'
)
SELECT instance_label AS instances, budget_ms / 1000.0 AS deadline_s, algorithm, count(*) AS n, count(answer) AS answered,
  mean(gap) AS gap_percent, margin(gap) AS gap_margin,
  mean(revealed) AS revealed_percent, margin(revealed) AS revealed_margin,
  mean(found_ms) AS found_ms, margin(found_ms) AS found_margin,
  mean(exchange_ms) AS exchange_ms, margin(exchange_ms) AS exchange_margin,
  count(optimum) AS optima_known, sum(status = 'optimal') AS proved,
  median(iif(status = 'optimal', runtime_ms, NULL)) AS median_proof_ms
FROM runs GROUP BY 1, 2, 3 ORDER BY 1 COLLATE by_number, 2, 3
