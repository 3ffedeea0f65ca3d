-- The parameter names the two axes.
WITH points AS (
  SELECT family || '; ' || method AS subject, coalesce('density ' || density_setting, 'all instances') AS series,
         CASE ?1 WHEN 'bytes-actual' THEN bytes / 1000.0 WHEN 'simulated-actual' THEN simulated_ms ELSE depth_ms END AS x,
         iif(?1 = 'depth-simulated', simulated_ms, actual_ms) AS y, density_setting, run, warning
  FROM judged_runs
  WHERE x > 0 AND y > 0 AND tree IS NOT NULL AND network IN ('ns3', 'distance') AND stopped_at IS NULL
)
SELECT subject || coalesce('; ' || nullif(count(warning) OVER (PARTITION BY subject), 0) || ' warned', '') AS title,
       series, x, y
FROM points
ORDER BY subject COLLATE by_number, density_setting, run
