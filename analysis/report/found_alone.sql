-- What a study of a single problem found: its optimum, and each method's value and runtime.
WITH runs AS MATERIALIZED (
  SELECT * FROM judged_runs WHERE (is_contestant OR status = 'infeasible') AND (SELECT count(DISTINCT problem_id) FROM judged_runs) = 1
),
means AS (
  SELECT conditions, entrant, count(*) AS runs, count(answer) AS answered, mean(answer) AS value, min(sense) AS sense,
         iif(count(runtime_ms) < count(answer), NULL, mean(runtime_ms) FILTER (WHERE answer IS NOT NULL)) AS runtime_ms
  FROM runs WHERE is_contestant GROUP BY conditions, entrant
),
phrases AS (
  SELECT conditions, row_number() OVER own AS place,
         entrant || iif(answered = 0, ' has no answer', printf(' gives %.10g', round(value, 2)))
           || iif(runtime_ms IS NULL, '', printf(' in %.10g ms', 1.0 * printf('%.3g', runtime_ms)))
           || iif(answered BETWEEN 1 AND runs - 1, printf(' (in %d of %d runs)', answered, runs), '') AS phrase, runs
  FROM means WINDOW own AS (PARTITION BY conditions ORDER BY 1.0 * answered / runs DESC, sense * value, runtime_ms NULLS LAST, entrant)
)
SELECT sentence FROM (
  SELECT '' AS conditions, 'This is a study of one problem, so its findings may not hold for others. '
    || CASE WHEN max(changing) THEN 'Its costs change, so values are means over time.'
            WHEN NOT max(is_contestant) THEN 'It has no solution.'
            WHEN max(optimum) IS NOT NULL THEN printf('Its optimum is %s.', max(optimum))
            WHEN max(best_known) IS NOT NULL THEN printf('Its best known value is %s, which is not proved optimal.', max(best_known))
            ELSE 'No solution of it is known.' END AS sentence
  FROM runs GROUP BY problem_id
  UNION ALL
  SELECT conditions, printf('On %s%s: %s%s.', conditions, iif(max(runs) > 1, ', as means over the seeds', ''),
                            group_concat(phrase, '; ') FILTER (WHERE place <= 6),
                            iif(count(*) > 6, printf('; and the tables have %d more', count(*) - 6), ''))
  FROM phrases GROUP BY conditions
) ORDER BY conditions COLLATE by_number
