-- How many runs of each method ended in each way
SELECT method, status, count(*) AS runs, count(warning) AS warned
FROM judged_runs GROUP BY method_id, status ORDER BY method COLLATE by_number, status
