-- Table 1 of Yin et al. Rates are for each agent and millisecond of the budget.
SELECT family, algorithm_label AS algorithm, count(messages) AS n, count(cause) AS left_out,
       avg(messages) AS messages, avg(1.0 * messages / agents / (settings ->> 'budget-ms')) AS message_rate,
       total(bytes) / total(messages) AS bytes_each,
       avg((SELECT value FROM solve_metrics m WHERE m.solve_id = s.solve_id AND name = 'evaluations')
           / agents / (settings ->> 'budget-ms')) AS evaluation_rate,
       avg((SELECT total(value) FROM solve_metrics m WHERE m.solve_id = s.solve_id AND name = 'conflicts')) AS conflicts
FROM selected s GROUP BY family, algorithm_label ORDER BY family, algorithm_label COLLATE by_number
