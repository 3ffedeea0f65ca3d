-- Each run is a step function. Its changes are summed in 200 slots, and then over the slots.
-- The parameter names the clock.
WITH runs AS MATERIALIZED (
  SELECT instance_label || '; ' || trim(network_label || ' ' || run_label)
           || coalesce('; ' || nullif(count(warning) OVER alike, 0) || ' warned', '') AS title,
         algorithm_label AS series, solve_id
  FROM selected WHERE best_seen IS NOT NULL
  WINDOW alike AS (PARTITION BY instance_label, network_label, run_label)
),
changes AS MATERIALIZED (
  SELECT title, series, iif(?1 = 'quality-time', time_ms, nclo) AS x,
         coalesce(value, 0) - coalesce(lag(value) OVER by_time, 0) AS step,
         (value IS NOT NULL) - (lag(value) OVER by_time IS NOT NULL) AS gained
  FROM runs JOIN quality USING (solve_id)
  WINDOW by_time AS (PARTITION BY solve_id ORDER BY time_ms)
),
widths AS MATERIALIZED (SELECT title, max(max(x) / 200.0, 1e-9) AS width FROM changes GROUP BY title),
sizes AS MATERIALIZED (SELECT title, series, count(*) AS n FROM runs GROUP BY title, series),
slots AS (
  SELECT title, series, ceil(x / width) * width AS x, n,
         sum(total(step)) OVER so_far / n AS y, sum(sum(gained)) OVER so_far AS feasible
  FROM changes JOIN widths USING (title) JOIN sizes USING (title, series)
  GROUP BY title, series, ceil(x / width)
  WINDOW so_far AS (PARTITION BY title, series ORDER BY ceil(x / width))
)
SELECT title, series, x, y FROM slots WHERE feasible = n ORDER BY title, series, x
