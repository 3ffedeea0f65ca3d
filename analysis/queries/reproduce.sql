-- For each run, its id for `dcopnet reproduce`, and the shell command that gives it from the files
SELECT run, instance, command, warning IS NOT NULL AS warned FROM selected
ORDER BY instance COLLATE by_number, method COLLATE by_number, run
