-- The estimate against ns-3, in percent, on the instances that were timed on both
WITH twins AS MATERIALIZED (SELECT *, answer - actual_answer AS value_error FROM twin_runs),
means AS (
  SELECT instance_label, conditions, entrant, sum(is_compared) AS n, sum(NOT is_compared) AS left_out,
         count(runtime_error) AS timed, mean(runtime_error) AS runtime_bias, median(abs(runtime_error)) AS runtime_median,
         max(abs(runtime_error)) AS runtime_worst, mean(messages_error) AS messages_bias,
         count(value_error) AS answered, mean(value_error) AS value_error, margin(value_error) AS value_margin,
         -- The bias is a ratio of means, since a value may be 0.
         iif(count(DISTINCT objective) < 2, mean(abs(actual_answer)) FILTER (WHERE value_error IS NOT NULL), NULL) AS size,
         count(warning) AS warned
  FROM twins GROUP BY instance_label, conditions, entrant
),
-- Algorithms whose answers are equal are ranked by their runtimes.
lists AS MATERIALIZED (
  SELECT instance_label, conditions, standings(entrant, instance_id, sense * answer, runtime_ms) AS estimated,
         standings(entrant, instance_id, sense * actual_answer, actual_ms) AS actual
  FROM twins WHERE is_compared GROUP BY instance_label, conditions
),
estimated_ranks AS MATERIALIZED (
  SELECT instance_label, conditions, value ->> 'entrant' AS entrant, value ->> 'rank' AS estimated_rank
  FROM lists, json_each(estimated)
),
actual_ranks AS MATERIALIZED (
  SELECT instance_label, conditions, value ->> 'entrant' AS entrant, value ->> 'rank' AS actual_rank
  FROM lists, json_each(actual)
)
SELECT instance_label AS instances, conditions AS network, entrant AS algorithm, n, left_out,
       timed, runtime_bias, runtime_median, runtime_worst, messages_bias,
       answered, 100 * value_error / size AS value_bias, 100 * value_margin / size AS value_margin,
       estimated_rank, actual_rank, warned
FROM means LEFT JOIN estimated_ranks USING (instance_label, conditions, entrant)
LEFT JOIN actual_ranks USING (instance_label, conditions, entrant)
ORDER BY instances COLLATE by_number, network COLLATE by_number, actual_rank NULLS LAST, algorithm COLLATE by_number
