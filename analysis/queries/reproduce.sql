-- For each run, the shell command that gives it again
SELECT run, instance, command, warning IS NOT NULL AS warned FROM selected ORDER BY instance, method
