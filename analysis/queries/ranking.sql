-- The algorithms by the problems that they answer and then by value
WITH runs AS MATERIALIZED (
  SELECT instance_id, instance_label, conditions, entrant, tree_time, objective, sense, answer, runtime_ms, messages,
         warning, tie_breaker
  FROM judged_runs WHERE is_contestant
),
means AS (
  SELECT instance_label, conditions, entrant, tree_time, count(answer) AS n, count(*) - count(answer) AS left_out,
         count(DISTINCT objective) < 2 AS has_one_sense, mean(answer) AS value, margin(answer) AS plus_minus,
         -- A search that was stopped has an answer but no runtime. The others' mean would flatter it.
         iif(max(answer IS NOT NULL AND runtime_ms IS NULL), NULL,
             mean(runtime_ms) FILTER (WHERE answer IS NOT NULL)) AS runtime_ms,
         mean(messages) FILTER (WHERE answer IS NOT NULL) AS messages, count(warning) AS warned
  FROM runs GROUP BY instance_label, conditions, entrant
),
places AS MATERIALIZED (
  SELECT instance_label, conditions, value ->> 'entrant' AS entrant, value AS place
  FROM (SELECT instance_label, conditions, standings(entrant, instance_id, sense * answer, tie_breaker) AS list
        FROM runs GROUP BY instance_label, conditions), json_each(list)
)
SELECT instance_label AS instances, conditions AS network, place ->> 'rank' AS rank, entrant AS algorithm, n, left_out,
       iif(has_one_sense, value, NULL) AS value, iif(has_one_sense, plus_minus, NULL) AS plus_minus,
       place ->> 'p_against_previous' AS p_against_previous, runtime_ms, messages, tree_time, warned
FROM means JOIN places USING (instance_label, conditions, entrant)
ORDER BY instances COLLATE by_number, network COLLATE by_number, rank, algorithm COLLATE by_number
