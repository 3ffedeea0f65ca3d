-- The mean of each further count, such as retransmissions or conflicts, over the runs that did not fail
WITH runs AS MATERIALIZED (SELECT instance_label, method, run, warning FROM judged_runs WHERE cause IS NULL)
SELECT instance_label AS instances, method, name AS metric, count(value) AS n, mean(value) AS mean,
       margin(value) AS plus_minus, count(warning) AS warned
FROM metrics CROSS JOIN runs USING (run) GROUP BY instance_label, method, name
ORDER BY instances COLLATE by_number, method COLLATE by_number, name
