-- The runs that failed, each with its cause
SELECT instance, method, status, cause, warning IS NOT NULL AS warned
FROM judged_runs WHERE cause IS NOT NULL ORDER BY instance COLLATE by_number, method COLLATE by_number, run
