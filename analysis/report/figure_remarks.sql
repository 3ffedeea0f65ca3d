-- What the reader of a figure should know. The parameters are the names of x and y, or NULL for anytime curves.
SELECT 'note', printf('%,d runs are left out, since their problems are proved infeasible', count(*))
FROM asked_runs WHERE infeasible AND NOT counts GROUP BY counts
UNION ALL
SELECT 'note', printf('%,d runs have no %s, and are left out', count(*), ?1) FROM asked_runs WHERE counts AND x IS NULL GROUP BY counts
UNION ALL
SELECT 'note', printf('%,d runs have no %s; a point that lacks some says of how many it is the mean', count(*), ?2)
FROM drawn_runs WHERE y IS NULL AND ?2 IS NOT NULL GROUP BY counts
UNION ALL
SELECT 'warning', printf('%,d of these %,d runs have a warning', count(warning), count(*))
FROM drawn_runs GROUP BY counts HAVING count(warning) > 0
UNION ALL
SELECT DISTINCT 'warning', printf('%s has each of its files under several seeds. Intervals take those as independent, so they '
                                  || 'hold for these files, and not for other problems of their kind', instance_label)
FROM drawn_runs JOIN (SELECT id AS instance_id, source_id FROM instances WHERE family = 'file') USING (instance_id)
GROUP BY panel, series, x HAVING count(DISTINCT source_id) BETWEEN 2 AND count(DISTINCT instance_id) - 1
