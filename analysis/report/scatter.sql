-- The parameter names the two axes.
SELECT family || '; ' || method AS title, coalesce('density ' || density_setting, 'all instances') AS series,
       CASE ?1 WHEN 'bytes-actual' THEN bytes / 1000.0 WHEN 'simulated-actual' THEN simulated_ms ELSE depth_ms END AS x,
       iif(?1 = 'depth-simulated', simulated_ms, actual_ms) AS y
FROM selected
WHERE x > 0 AND y > 0 AND tree IS NOT NULL AND network IN ('ns3', 'distance')
ORDER BY title, density_setting, run
