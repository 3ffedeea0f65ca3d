-- `kept` holds the saved query `savings`. The parameter names the measure.
WITH points AS (
  SELECT rowid AS place, coalesce("on", 'trees alone') AS title, instances, tree, warned,
         iif(?1 = 'depth-saving', depth_saving, runtime_saving) AS y,
         iif(?1 = 'depth-saving', depth_margin, runtime_margin) AS margin
  FROM kept WHERE tree NOT IN baseline_trees AND y IS NOT NULL
)
SELECT title || coalesce('; ' || nullif(sum(warned) OVER (PARTITION BY title), 0) || ' warned', '') AS title,
       instances AS series, dense_rank() OVER (PARTITION BY title ORDER BY tree) AS x, y, margin, tree
FROM points
ORDER BY points.title, min(place) OVER (PARTITION BY title, instances), tree
