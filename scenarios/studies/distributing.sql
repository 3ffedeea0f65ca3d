-- The share of runs with an answer by each budget, its gap from the best known value in percent, and the time of a proof
SELECT instance_label AS instances, budget_ms / 1000.0 AS deadline_s, algorithm, count(*) AS n, count(answer) AS answered,
       100 * mean(answer - best_known) / mean(iif(answer IS NULL, NULL, best_known)) AS gap_percent,
       100 * margin(answer - best_known) / mean(iif(answer IS NULL, NULL, best_known)) AS gap_margin,
       count(optimum) AS optima_known, sum(status = 'optimal') AS proved,
       median(iif(status = 'optimal', runtime_ms, NULL)) AS median_proof_ms
FROM judged_runs WHERE network = 'estimate' GROUP BY 1, 2, 3 ORDER BY 1 COLLATE by_number, 2, 3
