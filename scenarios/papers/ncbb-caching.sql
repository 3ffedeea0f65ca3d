-- Medians of concurrent constraint checks. A run that passed its time limit counts as the largest.
WITH runs AS (
  SELECT family, algorithm, settings ->> 'cache-factor' AS cache_factor, settings ->> 'message-checks' AS cost,
         cause, iif(cause IS NULL, nccc, 1e300) AS checks
  FROM selected
)
SELECT family, algorithm, cache_factor, count(*) AS runs, count(cause) AS unfinished,
       median(checks) FILTER (WHERE cost = 0) AS "message 0", median(checks) FILTER (WHERE cost = 100) AS "message 100",
       median(checks) FILTER (WHERE cost = 10000) AS "message 10000"
FROM runs GROUP BY family, algorithm, cache_factor
