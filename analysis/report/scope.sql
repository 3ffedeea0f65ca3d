-- What was run, as terms and their descriptions.
WITH runs AS MATERIALIZED (
  SELECT instance_id, instance_label, algorithm_label, tree_label, network_label, run_label FROM judged_runs
),
names (place, term, name) AS (
        SELECT 1, 'Problems', instance_label FROM runs
  UNION SELECT 2, 'Algorithms', algorithm_label FROM runs
  UNION SELECT 3, 'Trees', tree_label FROM runs
  UNION SELECT 4, 'Networks', network_label FROM runs
  UNION SELECT 5, 'Settings', nullif(run_label, '') FROM runs
),
numbered AS (
  SELECT *, row_number() OVER (PARTITION BY place ORDER BY name COLLATE by_number) AS number FROM names WHERE name IS NOT NULL
)
SELECT term, text FROM (
  SELECT 0 AS place, 'Runs' AS term, printf('%,d, on %,d instance%s', count(*), count(DISTINCT instance_id),
                                            iif(count(DISTINCT instance_id) = 1, '', 's')) AS text
  FROM runs
  UNION ALL
  SELECT 6, 'Condition', condition FROM selection WHERE condition IS NOT NULL
  UNION ALL
  SELECT place, term, group_concat(name, '; ') FILTER (WHERE number <= 12)
                      || iif(count(*) > 12, printf('; and %d more', count(*) - 12), '')
  FROM numbered GROUP BY place
) ORDER BY place
