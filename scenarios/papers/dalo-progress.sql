-- Quality at shares of the time budget, as Yin et al. normalise it: 0 is the common random start,
-- and 100 the best that any algorithm found on that instance.
WITH runs AS (
  SELECT family, algorithm_label AS algorithm, instance_id, solve_id, settings ->> 'budget-ms' AS budget,
         (SELECT value FROM quality q WHERE q.solve_id = s.solve_id ORDER BY time_ms LIMIT 1) AS start,
         max(value) OVER (PARTITION BY instance_id) AS best
  FROM selected s
),
shares (share) AS (VALUES (0.05), (0.1), (0.2), (0.4), (1)),
points AS (
  SELECT *, 100.0 * ((SELECT value FROM quality q WHERE q.solve_id = runs.solve_id AND time_ms <= share * budget
                      ORDER BY time_ms DESC LIMIT 1) - start) / (best - start) AS reached
  FROM runs, shares
)
SELECT family, algorithm, count(reached) FILTER (WHERE share = 1) AS n,
       count(*) FILTER (WHERE share = 1 AND reached IS NULL) AS left_out,
       avg(reached) FILTER (WHERE share = 0.05) AS "at 5%", avg(reached) FILTER (WHERE share = 0.1) AS "at 10%",
       avg(reached) FILTER (WHERE share = 0.2) AS "at 20%", avg(reached) FILTER (WHERE share = 0.4) AS "at 40%",
       avg(reached) FILTER (WHERE share = 1) AS final, margin(reached) FILTER (WHERE share = 1) AS final_margin
FROM points GROUP BY family, algorithm ORDER BY family, algorithm COLLATE by_number
