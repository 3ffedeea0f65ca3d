-- How far solving again is above `paced` by broadcast on the same problems, in percent of the optimum
WITH runs AS MATERIALIZED (SELECT * FROM judged_runs WHERE network = 'estimate')
SELECT own.instance_label AS instances, own.conditions AS network, own.algorithm, count(own.answer - paced.answer) AS n,
       100 * mean(own.answer - paced.answer) / mean(own.mean_optimum) AS behind_percent,
       100 * margin(own.answer - paced.answer) / mean(own.mean_optimum) AS behind_margin
FROM runs own JOIN runs paced USING (instance_id)
WHERE own.algorithm IN ('dpop', 'central') AND paced.algorithm = 'paced' AND paced.conditions LIKE '%broadcast%'
GROUP BY 1, 2, 3 ORDER BY 2 COLLATE by_number, 3, 1 COLLATE by_number
