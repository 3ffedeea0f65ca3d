-- Each algorithm's distance from the optimum and what it costs, with 95% intervals, fastest first
WITH runs AS MATERIALIZED (
  SELECT network_label, algorithm_label, runtime_ms, energy_j, warning,
    100.0 * (value - optimum) / optimum AS gap,
    (SELECT value FROM metrics m WHERE m.run = s.run AND name = 'active_energy_j') AS active_j,
    (SELECT value FROM metrics m WHERE m.run = s.run AND name = 'routing_bytes') AS routing_bytes
  FROM selected s
)
SELECT network_label AS network, algorithm_label AS algorithm,
  count(runtime_ms) AS n, count(*) - count(runtime_ms) AS failed,
  avg(gap) AS gap_percent, margin(gap) AS gap_margin,
  median(runtime_ms) AS median_ms, avg(runtime_ms) AS mean_ms, margin(runtime_ms) AS mean_ms_margin,
  avg(energy_j) AS energy_j, margin(energy_j) AS energy_margin,
  avg(active_j) AS active_j, margin(active_j) AS active_margin,
  avg(routing_bytes) / 1000 AS routing_kb, count(warning) AS warned
FROM runs GROUP BY 1, 2 ORDER BY 1 COLLATE by_number, median_ms
