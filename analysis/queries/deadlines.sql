-- What each algorithm would answer by each deadline, how surely, and how far from the optimum or the best known
WITH runs AS MATERIALIZED (
  SELECT instance_id, instance_label, conditions, entrant, tree_time, solve_id, objective, sense, answer, optimum,
         best_known, runtime_ms, budget_ms, last_ms, cause, is_cut_off, energy_j, warning
  FROM judged_runs WHERE is_contestant AND NOT changing
),
contests AS MATERIALIZED (
  SELECT instance_label, conditions, max(budget_ms) AS budget_ms, min(last_ms) AS last_ms
  FROM runs GROUP BY instance_label, conditions
),
candidates AS (
  SELECT instance_label, conditions, last_ms, ms FROM contests, asked_deadlines
  UNION
  SELECT instance_label, conditions, last_ms, coalesce(min(column1, budget_ms), column1)
  FROM contests, (VALUES (100.0), (1000.0), (10000.0), (100000.0)) WHERE NOT EXISTS (SELECT 1 FROM asked_deadlines)
  UNION
  SELECT instance_label, conditions, last_ms, budget_ms FROM contests
  WHERE budget_ms IS NOT NULL AND NOT EXISTS (SELECT 1 FROM asked_deadlines)
),
-- Once a budget has stopped some runs, only the quick ones would be left to speak for their method.
deadlines AS MATERIALIZED (SELECT instance_label, conditions, ms FROM candidates WHERE coalesce(ms <= last_ms, true)),
moments AS MATERIALIZED (
  SELECT runs.*, ms, coalesce(runtime_ms <= ms OR budget_ms <= ms, false) AS has_ended,
         CASE WHEN runtime_ms <= ms OR budget_ms <= ms THEN answer
              WHEN cause IS NULL THEN (SELECT value FROM quality WHERE solve_id = runs.solve_id AND time_ms <= ms
                                       ORDER BY time_ms DESC LIMIT 1) END AS held
  FROM runs JOIN deadlines USING (instance_label, conditions)
),
-- A shortfall from a best value of 0 is no percentage, and sorts after all that are.
shortfalls AS (
  SELECT *, optimum IS NOT NULL AS is_proved, sense * (held - best_known) AS shortfall,
         iif(held IS NULL, NULL, 1.0 * abs(best_known)) AS size,
         CASE WHEN held = best_known THEN 0
              WHEN held IS NOT NULL THEN coalesce(100.0 * sense * (held - best_known) / abs(best_known), 1e300) END AS percent
  FROM moments
),
means AS (
  SELECT instance_label, conditions, ms, entrant, tree_time, count(*) AS runs, sum(is_cut_off) AS left_out,
         count(held) AS answered, iif(count(DISTINCT objective) < 2, mean(held), NULL) AS value,
         sum(is_proved AND NOT is_cut_off) AS optima_known, count(warning) AS warned,
         -- A mean gap is a ratio of means, since an optimum may be 0.
         100 * mean(shortfall) FILTER (WHERE is_proved) / mean(size) FILTER (WHERE is_proved) AS gap,
         100 * margin(shortfall) FILTER (WHERE is_proved) / mean(size) FILTER (WHERE is_proved) AS gap_margin,
         quantile(percent, 0.9) FILTER (WHERE is_proved) AS gap_decile,
         100 * mean(shortfall) FILTER (WHERE NOT is_proved) / mean(size) FILTER (WHERE NOT is_proved) AS excess,
         100 * margin(shortfall) FILTER (WHERE NOT is_proved) / mean(size) FILTER (WHERE NOT is_proved) AS excess_margin,
         quantile(percent, 0.9) FILTER (WHERE NOT is_proved) AS excess_decile,
         -- A run's energy is known only at its end.
         min(has_ended) FILTER (WHERE energy_j IS NOT NULL) AS knows_energy,
         mean(energy_j) AS energy_j, margin(energy_j) AS energy_margin
  FROM shortfalls GROUP BY instance_label, conditions, ms, entrant
),
places AS MATERIALIZED (
  SELECT instance_label, conditions, ms, value ->> 'entrant' AS entrant, value AS place
  FROM (SELECT instance_label, conditions, ms, standings(entrant, instance_id, sense * held) AS list
        FROM moments GROUP BY instance_label, conditions, ms), json_each(list)
)
-- A run that was cut off might have had an answer, so it widens the interval upwards.
SELECT instance_label AS instances, conditions AS network, ms / 1000.0 AS deadline_s,
       iif(answered > 0, place ->> 'rank', NULL) AS rank, entrant AS algorithm, runs - left_out AS n, left_out, answered,
       iif(left_out < runs, 100.0 * answered / runs, NULL) AS chance_percent,
       iif(left_out < runs, 100 * (wilson(answered, runs) ->> 'low'), NULL) AS chance_low,
       iif(left_out < runs, 100 * (wilson(answered + left_out, runs) ->> 'high'), NULL) AS chance_high,
       value, gap AS gap_percent, gap_margin, iif(gap_decile < 1e200, gap_decile, NULL) AS gap_p90, optima_known,
       excess AS above_best_known_percent, excess_margin AS above_best_known_margin,
       iif(excess_decile < 1e200, excess_decile, NULL) AS above_best_known_p90,
       place ->> 'behind_first' AS behind_first, place ->> 'behind_margin' AS behind_margin,
       iif(knows_energy, energy_j, NULL) AS energy_j, iif(knows_energy, energy_margin, NULL) AS energy_margin,
       tree_time, warned
FROM means JOIN places USING (instance_label, conditions, ms, entrant)
ORDER BY instances COLLATE by_number, network COLLATE by_number, ms, rank NULLS LAST, algorithm COLLATE by_number
