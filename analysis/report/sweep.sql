-- The points of `drawn_runs`: for each x the mean of y, with its 95% margin. A gap has a `size`, and is a ratio of means,
-- since an optimum may be 0. The first parameter is true if y is of the answers. Then a method that has none keeps its
-- place in the key, and costs and rewards have no common mean value. The second leaves out panels with a single x.
WITH points AS (
  SELECT panel, series, min(place) AS series_place, x, count(y) AS n, count(*) - count(y) AS left_out, count(warning) AS warned,
         CASE WHEN count(size) > 0 THEN 100 / mean(size) FILTER (WHERE y IS NOT NULL)
              WHEN NOT ?1 OR count(DISTINCT objective) < 2 THEN 1 END AS scale,
         mean(y) AS y, margin(y) AS margin
  FROM drawn_runs GROUP BY panel, series, x
),
placed AS (
  SELECT *, sum(n) OVER (PARTITION BY series) AS series_n, sum(n) OVER own AS panel_n, min(x) OVER own = max(x) OVER own AS has_one_x,
         dense_rank() OVER (ORDER BY x COLLATE by_number) AS place
  FROM points WINDOW own AS (PARTITION BY panel)
)
SELECT panel, series, x, scale * y AS y, scale * margin AS margin, n, left_out, warned,
       100.0 * n / (n + left_out) AS answered_percent, iif(series_n = 0, 0, NULL) AS final_percent, place
FROM placed WHERE (series_n > 0 OR ?1) AND NOT (?2 AND (has_one_x OR panel_n = 0))
ORDER BY panel COLLATE by_number, series_place, series COLLATE by_number, place
