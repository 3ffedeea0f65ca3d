-- Feasible and infeasible instances apart. The saving is that of the published CeC-DPOP over each
-- algorithm, on the instances that both finished.
WITH runs AS (
  SELECT *, coalesce(max(status) FILTER (WHERE cause IS NULL) OVER instance, 'unknown') AS outcome,
         max(runtime_ms) FILTER (WHERE algorithm_label = 'cec-dpop pass-matrices=off') OVER instance AS cec_ms
  FROM selected WINDOW instance AS (PARTITION BY instance_id)
)
SELECT instance_label AS instances, iif(outcome = 'optimal', 'feasible', outcome) AS kind, algorithm_label AS algorithm,
       count(runtime_ms) AS n, sum(status = 'out-of-memory') AS out_of_memory,
       sum(cause IS NOT NULL AND status <> 'out-of-memory') AS otherwise_failed,
       median(runtime_ms) AS median_ms, median(bytes) / 1000 AS median_kb,
       saving(cec_ms, runtime_ms) ->> 'percent' AS cec_saves
FROM runs GROUP BY instance_label, outcome, algorithm_label
ORDER BY family, instance_settings ->> 'planted' DESC, instance_settings ->> 'domain', density, max(agents), kind,
         algorithm COLLATE by_number
