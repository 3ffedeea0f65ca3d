-- The anytime figure of `drawn_runs`. The first parameter has 'time' or 'nclo', and 'gap' at its end for the
-- distance from the optimum, or from the best known in a plot of its own. The next two are the ends of the
-- axis, or NULL, and the fourth is true if it is logarithmic. The fifth leaves out plots of single steps alone.
-- Each run is a step function, and one that has no answer until it ends is a single step. The changes of its
-- height, and of what else a mean and a margin need, are summed in 200 slots and then over the slots. A point
-- is the mean of the runs that have an answer by then, and has a margin once all do. A curve ends where a budget
-- stopped the first of its runs, which is early if the budget is not of this axis. Costs that change have no
-- gap here. Their plot has the periods' optima as one more curve, and marks the slots with a change.
WITH agents_runs AS MATERIALIZED (
  SELECT panel AS subject, series, solve_id, warning, objective, sense,
         ?1 LIKE '%gap' AND NOT changing AS is_gap, instance_id, run, mean_optimum,
         CASE WHEN ?1 NOT LIKE '%gap' OR changing THEN 'mean value'
              WHEN optimum IS NULL THEN 'above the best known (%)' ELSE 'distance from the optimum (%)' END AS measure,
         best_known, iif(changing, value, answer) AS answer,
         cause IS NULL AND EXISTS (SELECT 1 FROM quality q WHERE q.solve_id = r.solve_id) AS has_curve,
         iif(?1 LIKE '%time%', coalesce(runtime_ms, (SELECT max(time_ms) FROM quality q WHERE q.solve_id = r.solve_id)),
             nclo) AS final_x,
         iif(?1 LIKE '%time%', budget_ms, budget_nclos) AS budget,
         min(iif(?1 LIKE '%time%', last_ms, last_nclo)) OVER (PARTITION BY panel, series) AS last_x,
         status = 'optimal' AND NOT changing AS is_proof, place, own_instances
  FROM judged_runs r JOIN (SELECT run, panel, series, place, own_instances FROM drawn_runs) USING (run)
  WHERE NOT changing OR ?1 LIKE '%time%'
),
optima AS MATERIALIZED (
  SELECT subject, 'optimum' || iif(own_instances = '', '', ', ' || own_instances) AS series, 'optimum ' || instance_id AS solve_id, NULL, objective, sense, is_gap, instance_id,
         run, mean_optimum, measure, best_known, mean_optimum, false, max(final_x), budget, NULL, false, NULL, own_instances
  FROM agents_runs WHERE mean_optimum IS NOT NULL AND subject NOT IN (
    SELECT subject FROM agents_runs GROUP BY subject, instance_id HAVING count(mean_optimum) = 0)
  GROUP BY subject, instance_id
),
runs AS MATERIALIZED (SELECT * FROM agents_runs UNION ALL SELECT * FROM optima),
-- Costs and rewards have no common mean value.
spans AS (
  SELECT subject, measure, is_gap, iif(is_gap, 0, coalesce(mean(best_known), 0)) AS centre, count(*) AS run_count,
         max(1.0 * coalesce(max(budget), max(coalesce(min(final_x, last_x), final_x)) FILTER (WHERE has_curve OR answer IS NOT NULL), 0),
             1e-9) AS last_end, max(budget) AS budget, min(nullif(final_x, 0)) FILTER (WHERE is_proof) AS first_proof,
         ltrim(subject || iif(measure LIKE 'above%' AND (?5 OR subject IN (SELECT subject FROM runs WHERE measure LIKE 'distance%')),
                        '; above the best known, on the problems without a proved optimum', '')
           || iif(?5, coalesce('; ' || nullif(count(warning), 0) || ' warned', ''), '')
           || iif(NOT is_gap AND subject IN (SELECT subject FROM runs WHERE is_gap), '; changing costs', ''), '; ') AS title
  FROM runs GROUP BY subject, measure
  HAVING (NOT ?5 OR subject IN (SELECT subject FROM runs WHERE has_curve)) AND (is_gap OR count(DISTINCT objective) < 2)
),
-- The slots are even along the axis. A logarithmic one has three decades, or more to show an early proof.
plots AS MATERIALIZED (
  SELECT *, iif(?4, ln(start_x), start_x) AS origin, iif(?4, ln(end_x / start_x), end_x - start_x) AS length
  FROM (SELECT *, coalesce(1.0 * ?2, iif(?4, min(end_x / 1000, coalesce(first_proof / 2.0, end_x)), 0)) AS start_x
        FROM (SELECT *, coalesce(min(1.0 * ?3, coalesce(1.0 * budget, 1.0 * ?3)), last_end) AS end_x FROM spans))
  WHERE start_x < end_x
),
curves AS MATERIALIZED (
  SELECT title, series, measure, plots.is_gap, centre, origin, length, run_count, count(*) AS n, student(count(*)) AS t,
         100.0 * count(answer) / count(*) AS final_percent, count(warning) AS warned, min(place) AS place,
         coalesce(min(floor(200 * ((iif(?4, ln(max(last_x, 1e-300)), last_x) - origin) / length) + ?4 * 1e-9), 200), 200) AS last_slot,
         sum(is_proof) = count(answer) AS has_proofs, mean(final_x) FILTER (WHERE is_proof) AS finish_x,
         iif(plots.is_gap, 100 * mean(sense * (answer - best_known)) / mean(abs(best_known)) FILTER (WHERE is_proof),
             mean(answer)) AS finish_y
  FROM runs JOIN plots USING (subject, measure) GROUP BY title, series
),
points AS (
  SELECT subject, measure, series, solve_id, sense, best_known, time_ms AS moment,
         iif(?1 LIKE '%time%', time_ms, nclo) AS x, value
  FROM runs CROSS JOIN quality USING (solve_id) WHERE has_curve
  UNION ALL
  SELECT subject, measure, series, solve_id, sense, best_known, 0, final_x, answer FROM runs
  WHERE NOT has_curve AND answer IS NOT NULL AND mean_optimum IS NULL
  UNION ALL
  SELECT subject, measure, series, solve_id, sense, best_known, start_ms, start_ms, optimum
  FROM optima CROSS JOIN period_results USING (run)
),
marks AS MATERIALIZED (
  SELECT DISTINCT title, ceil(200 * ((iif(?4, ln(start_ms), start_ms) - origin) / length) - 1e-12) AS slot
  FROM agents_runs CROSS JOIN periods USING (solve_id) JOIN plots USING (subject, measure) WHERE start_ms > start_x
),
-- Values are measured from the centre, which keeps their squares small.
heights AS (
  SELECT title, series, solve_id, moment, 1.0 * abs(best_known) AS size,
         iif(x <= start_x, 0, ceil(200 * ((iif(?4, ln(x), x) - origin) / length) - 1e-12)) AS slot,
         1.0 * iif(is_gap, sense * (value - best_known), value - centre) AS y
  FROM points JOIN plots USING (subject, measure)
),
changes AS (
  SELECT title, series, slot, size, coalesce(y, 0) - coalesce(lag(y) OVER by_time, 0) AS step,
         coalesce(y * y, 0) - coalesce(lag(y * y) OVER by_time, 0) AS square_step,
         (y IS NOT NULL) - (lag(y) OVER by_time IS NOT NULL) AS gained
  FROM heights WINDOW by_time AS (PARTITION BY title, series, solve_id ORDER BY moment)
  UNION ALL
  SELECT title, series, last_slot, 0, 0, 0, 0 FROM curves
  UNION ALL
  SELECT title, series, slot, 0, 0, 0, 0 FROM curves JOIN marks USING (title)
),
slots AS (
  SELECT title, series, slot, sum(total(step)) OVER so_far AS sum, sum(total(square_step)) OVER so_far AS squares,
         sum(sum(gained)) OVER so_far AS answered, sum(total(gained * size)) OVER so_far AS sizes,
         sum(sum(gained * (size > 0))) OVER so_far AS sized, 1e-14 * sum(total(abs(square_step))) OVER so_far AS rounding
  FROM changes GROUP BY title, series, slot WINDOW so_far AS (PARTITION BY title, series ORDER BY slot)
),
-- A gap is a ratio of means, since an optimum may be 0. Sums that should have come back to 0 may be
-- left with their rounding, which must not pass for a size or a spread.
means AS (
  SELECT *, iif(answered = 0, NULL, iif(is_gap, 100 * answered / iif(sized, sizes, 0), 1)) AS scale,
         iif(squares - sum * sum / n > rounding, squares - sum * sum / n, 0) AS spread
  FROM slots JOIN curves USING (title, series) WHERE slot BETWEEN 0 AND last_slot
),
drawn AS (SELECT *, count(scale) OVER (PARTITION BY title) AS point_count FROM means)
SELECT title, series, iif(?4, 1.0 * printf('%.12g', exp(origin + slot * length / 200)), origin + slot * length / 200) AS x,
       round(scale * sum / answered + centre, 10) AS y,
       iif(answered = n AND (title, series) NOT IN (SELECT title, series FROM optima JOIN plots USING (subject, measure)),
           scale * t * sqrt(spread / (n - 1) / n), NULL) AS margin,
       measure, 100.0 * answered / n AS answered_percent, final_percent, (title, slot) IN marks AS has_change,
       iif(has_proofs, finish_x, NULL) AS finish_x, iif(has_proofs, finish_y, NULL) AS finish_y, answered AS n, n - answered AS left_out, warned
FROM drawn WHERE point_count > 0
ORDER BY measure LIKE 'above%', iif(?5, run_count, 0) DESC, title COLLATE by_number, place NULLS LAST, series COLLATE by_number, slot
