-- Who is first under each set of conditions. The parameter is 'answers', for the ranks of the saved
-- query `ranking`, or 'proofs', for those by the time to a proof among the methods that have any.
-- A sample on ns-3 only checks the estimate, and gets no sentence of its own.
WITH sampled AS MATERIALIZED (
  SELECT twin_key FROM judged_runs WHERE twin_key IS NOT NULL GROUP BY twin_key
  HAVING sum(network = 'ns3') < sum(network = 'estimate')
),
runs AS MATERIALIZED (
  SELECT instance_label, conditions, entrant, algorithm_label, instance_id, tie_breaker,
         iif(?1 = 'answers', sense * answer,
             iif(status IN ('optimal', 'infeasible') AND value IS best_known, runtime_ms, NULL)) AS cost
  FROM judged_runs WHERE (is_contestant OR (?1 = 'proofs' AND algorithm IS NOT NULL))
    AND (?1 = 'answers' OR NOT changing) AND NOT (network = 'ns3' AND twin_key IN sampled)
),
rivals AS (
  SELECT instance_label, conditions, entrant FROM runs GROUP BY instance_label, conditions, entrant
  HAVING ?1 = 'answers' OR count(cost) > 0
),
places AS MATERIALIZED (
  SELECT instance_label, conditions, value ->> 'entrant' AS entrant, value ->> 'rank' AS rank, value ->> 'lag' AS lag,
         value ->> 'behind_first' AS behind_first
  FROM (SELECT instance_label, conditions, standings(entrant, instance_id, cost, tie_breaker) AS list
        FROM runs JOIN rivals USING (instance_label, conditions, entrant) GROUP BY instance_label, conditions
        HAVING ?1 = 'answers' OR count(DISTINCT algorithm_label) > 1), json_each(list)
),
-- A lead is by answers if it is so over every rival, and significant if none is nearly as good. Methods
-- that have no answered problem in common share a rank, but are no tie.
leaders AS (
  SELECT conditions,
         CASE WHEN sum(rank = 1) = 1 THEN max(entrant) FILTER (WHERE rank = 1)
              WHEN sum(rank = 1) = 2 THEN printf('a tie of %s and %s', min(entrant) FILTER (WHERE rank = 1),
                                                 max(entrant) FILTER (WHERE rank = 1))
              ELSE printf('a tie of %d methods', sum(rank = 1)) END AS leader,
         CASE WHEN sum(rank = 1) > 1 THEN NULL WHEN min(lag = 'answers') THEN 'answers'
              WHEN max(lag = 'insignificant') THEN 'insignificant'
              WHEN max(lag = 'untested') THEN 'untested' ELSE 'significant' END AS lead
  FROM places GROUP BY instance_label, conditions HAVING count(rank) > 1 AND NOT max(rank = 1 AND behind_first IS NULL)
),
wins AS (
  SELECT conditions, leader, max(lead) AS lead, count(*) AS kinds, total(lead = 'significant') AS significant,
         total(lead = 'answers') AS by_answers, total(lead IN ('significant', 'insignificant')) AS tested
  FROM leaders GROUP BY conditions, leader ORDER BY conditions, kinds DESC, leader
)
SELECT printf('%s on %s: ', iif(?1 = 'answers', 'Best answers', 'Soonest proofs'), conditions)
  || iif(sum(kinds) = 1,
         leader || CASE lead WHEN 'answers' THEN printf(', which has %s for more problems than any other.', ?1)
                             WHEN 'significant' THEN ', by a significant lead (p < 0.05).'
                             WHEN 'insignificant' THEN ', by no significant lead.'
                             WHEN 'untested' THEN ', on too few problems for a test.' ELSE '.' END,
         printf('of %d kinds of instance that could be compared, %s.', sum(kinds),
                group_concat(printf('%d go%s to %s', kinds, iif(kinds = 1, 'es', ''), leader), '; '))
           || iif(total(tested), printf(' The lead is significant (p < 0.05) in %d.', total(significant)), '')
           || iif(total(by_answers), printf(' In %d, the first has %s for more problems than any other.',
                                            total(by_answers), ?1), ''))
FROM wins GROUP BY conditions ORDER BY conditions COLLATE by_number
