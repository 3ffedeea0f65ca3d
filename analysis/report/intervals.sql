-- `kept` holds the saved query `savings`. The parameter names the measure.
WITH points AS (
  SELECT rowid AS line, coalesce("on", 'trees alone') AS title, instances, tree, warned,
         iif(?1 = 'depth-saving', depth_saving, runtime_saving) AS y,
         iif(?1 = 'depth-saving', depth_margin, runtime_margin) AS margin
  FROM kept WHERE tree NOT IN baseline_trees AND y IS NOT NULL
)
SELECT title || coalesce('; ' || nullif(sum(warned) OVER (PARTITION BY title), 0) || ' warned', '') AS title,
       instances AS series, tree AS x, y, margin,
       dense_rank() OVER (PARTITION BY title ORDER BY tree COLLATE by_number) AS place
FROM points
ORDER BY points.title COLLATE by_number, min(line) OVER (PARTITION BY title, instances), place
