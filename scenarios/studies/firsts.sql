-- At each budget: paced, central, and the first of the other incomplete and complete algorithms, with gaps in percent
WITH runs AS MATERIALIZED (
  SELECT instance_label, network_label, budget_ms, instance_id, entrant, algorithm, status, sense * answer AS cost,
         sense * (answer - best_known) AS shortfall, abs(best_known) AS size,
         algorithm IN ('central', 'dpop', 'brc-dpop', 'cec-dpop', 'mb-dpop', 'ncbb', 'adopt', 'bnb-adopt', 'syncbb',
                       'pt-fb') AS is_complete
  FROM judged_runs WHERE is_contestant AND network = 'estimate'
),
places AS MATERIALIZED (
  SELECT instance_label, network_label, budget_ms, value ->> 'entrant' AS entrant, value ->> 'rank' AS rank,
         value ->> 'lag' AS lag
  FROM (SELECT instance_label, network_label, budget_ms, standings(entrant, instance_id, cost) AS list
        FROM runs GROUP BY instance_label, network_label, budget_ms, is_complete), json_each(list)
),
means AS (
  SELECT instance_label, network_label, budget_ms, entrant, rank, lag, count(cost) AS answered, count(*) AS n,
         sum(status = 'optimal') AS proved, 100 * mean(shortfall) / mean(iif(cost IS NULL, NULL, size)) AS gap,
         100 * margin(shortfall) / mean(iif(cost IS NULL, NULL, size)) AS gap_margin,
         CASE WHEN algorithm IN ('paced', 'central') THEN algorithm
              WHEN is_complete THEN 'other complete' ELSE 'other incomplete' END AS kind
  FROM runs JOIN places USING (instance_label, network_label, budget_ms, entrant)
  GROUP BY instance_label, network_label, budget_ms, entrant
)
-- A rank and its lag are among the complete or the incomplete algorithms.
SELECT network_label AS network, budget_ms / 1000.0 AS deadline_s, instance_label AS instances, kind,
       entrant AS algorithm, rank, lag, n, answered, proved, gap AS gap_percent, gap_margin
FROM (SELECT *, row_number() OVER (PARTITION BY instance_label, network_label, budget_ms, kind
                                   ORDER BY rank, entrant) AS place
      FROM means WHERE answered > 0)
WHERE place = 1 ORDER BY 1 COLLATE by_number, 2, 3 COLLATE by_number, 4
