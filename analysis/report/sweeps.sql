-- The settings whose numbers the study sweeps, each with whether they grow by factors and not by steps.
WITH numbers AS (SELECT DISTINCT name, value FROM used_settings WHERE name IN (SELECT name FROM swept_settings WHERE is_number))
SELECT name, min(value) >= 0 AND max(value) >= 10 * min(nullif(value, 0)) AND median(value) <= max(value) / 4.0 AS is_log
FROM numbers GROUP BY name ORDER BY count(*) DESC, name
