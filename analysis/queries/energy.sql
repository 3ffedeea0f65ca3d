-- The radios' mean energy in a run: of all nodes, of the one that uses most, and without idling
WITH runs AS (
  SELECT instance_label, method, runtime_ms, energy_j, busiest_energy_j, warning,
         coalesce((SELECT value FROM timing_metrics WHERE timing_id = run AND name = 'active_energy_j'),
                  (SELECT value FROM solve_metrics WHERE solve_id = r.solve_id AND name = 'active_energy_j')) AS active_j
  FROM judged_runs r
)
SELECT instance_label AS instances, method, count(energy_j) AS n, count(*) - count(energy_j) AS left_out,
       sum(energy_j IS NOT NULL AND runtime_ms IS NULL) AS unfinished,
       mean(energy_j) AS energy_j, margin(energy_j) AS energy_margin,
       mean(busiest_energy_j) AS busiest_energy_j, margin(busiest_energy_j) AS busiest_margin,
       mean(active_j) AS active_energy_j, margin(active_j) AS active_margin, count(warning) AS warned
FROM runs GROUP BY instance_label, method HAVING n > 0 ORDER BY instances COLLATE by_number, method COLLATE by_number
