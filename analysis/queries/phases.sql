-- For each phase of each method's finished runs, the mean time at which it ends, and its mean traffic
SELECT instance_label AS instances, method, phase, count(*) AS n, mean(p.end_ms) AS end_ms,
       mean(p.messages) AS messages, mean(p.bytes) AS bytes, count(warning) AS warned
FROM judged_runs CROSS JOIN phases p ON p.timing_id = run WHERE runtime_ms IS NOT NULL
GROUP BY instance_label, method_id, phase
ORDER BY instance_label COLLATE by_number, method COLLATE by_number, mean(p.end_ms), phase
