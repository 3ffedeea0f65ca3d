-- `kept` holds the saved query `estimate-error`.
WITH twins AS MATERIALIZED (
  SELECT count(*) AS runs, count(runtime_error) AS timed, median(abs(runtime_error)) AS median_error,
         max(abs(runtime_error)) AS worst_error, count(answer - actual_answer) AS answered,
         total(answer <> actual_answer) AS differing,
         total(is_compared AND (answer IS NULL) <> (actual_answer IS NULL)) AS one_sided
  FROM twin_runs
),
biases AS (SELECT median(abs(value_bias)) AS median_bias, max(abs(value_bias)) AS worst_bias FROM kept),
pairs AS (
  SELECT sign(a.estimated_rank - b.estimated_rank) = sign(a.actual_rank - b.actual_rank) AS agrees
  FROM kept a JOIN kept b USING (instances, network) WHERE a.algorithm < b.algorithm AND agrees IS NOT NULL
)
SELECT printf('ns-3 timed %,d of the estimated runs again', runs)
  || iif(timed + answered + one_sided = 0, ', but nothing could be compared: none has a runtime or an answer on both.', '.')
  || CASE WHEN worst_error > 0
          THEN printf(' Runtimes can be compared in %,d, and the estimate is off by %.1f%% at the median, and by %.1f%% at worst.',
                      timed, median_error, worst_error)
          WHEN timed > 0 THEN printf(' Runtimes can be compared in %,d, and are the same.', timed) ELSE '' END
  || CASE WHEN differing > 0
          THEN printf(' Both networks give an answer in %,d, and its value differs in %,d.', answered, differing)
               || iif(worst_bias IS NULL, '', printf(' The mean values are off by %.1f%% at the median, and by %.1f%% at worst.',
                                                     median_bias, worst_bias))
          WHEN answered > 0 THEN printf(' Both networks give an answer in %,d, always of the same value.', answered) ELSE '' END
  || iif(one_sided > 0, printf(' Only one of the two networks gives an answer in %,d.', one_sided), '')
FROM twins, biases WHERE runs > 0
UNION ALL
SELECT iif(min(agrees), 'On that sample, the estimate and ns-3 rank the algorithms alike.',
           printf('On that sample, the estimate and ns-3 do not rank the algorithms alike: they agree on %d of %d pairs.',
                  sum(agrees), count(*)))
FROM pairs GROUP BY agrees IS NULL
