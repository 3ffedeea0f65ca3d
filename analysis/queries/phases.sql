-- For each phase of each method, the mean time at which it ends, and its mean traffic
SELECT instance_label AS instances, method, phase, count(*) AS n, avg(p.end_ms) AS end_ms,
       avg(p.messages) AS messages, avg(p.bytes) AS bytes, count(warning) AS warned
FROM selected JOIN phases p ON p.timing_id = run
GROUP BY instance_label, method_id, phase
ORDER BY instance_label, method, avg(p.end_ms)
