-- The estimate's answers against those of ns-3 at each budget, in percent of the pairs or of ns-3's value
SELECT conditions AS network, iif(entrant IN ('paced', 'central'), entrant, 'others') AS algorithm, count(*) AS pairs,
       100 * avg((answer IS NULL) = (actual_answer IS NULL)) AS both_or_neither_answer,
       100 * avg(answer IS actual_answer) AS same_answer,
       median(abs(100.0 * (answer - actual_answer) / actual_answer)) AS median_error,
       quantile(abs(100.0 * (answer - actual_answer) / actual_answer), 0.9) AS error_p90
FROM twin_runs WHERE is_compared GROUP BY 1, 2 ORDER BY 1 COLLATE by_number, 2
