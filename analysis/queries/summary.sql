-- Mean value, depth and runtimes for each kind of instance and each method
SELECT instance_label AS instances, method, count(*) AS runs, count(cause) AS failed,
       sum(status = 'stopped' AND runtime_ms IS NULL) AS unfinished,
       iif(count(DISTINCT objective) < 2, mean(answer), NULL) AS value, mean(depth_ms) AS depth_ms,
       mean(simulated_ms) AS simulated_ms, mean(runtime_ms) AS runtime_ms, margin(runtime_ms) AS plus_minus,
       mean(bytes) FILTER (WHERE is_finished) AS bytes, count(warning) AS warned
FROM judged_runs
GROUP BY instance_label, method_id
ORDER BY min(family), min(agents), min(density_setting), instance_label COLLATE by_number, method COLLATE by_number
