-- For each run, the shell command that gives it again
SELECT run, instance, command FROM selected ORDER BY instance, method
