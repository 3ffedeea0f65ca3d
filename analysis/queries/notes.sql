-- What the readers and generators noted about the instances
-- A note that seeds give with different numbers is shown as the first seed has it.
WITH runs AS MATERIALIZED (
  SELECT instance_id, instance_label, count(warning) AS warned FROM judged_runs GROUP BY instance_id
),
kinds AS (
  SELECT instance_label, note, min(seed), count(*) AS n, count(DISTINCT note) AS wordings, sum(warned) AS warned
  FROM notes JOIN runs USING (instance_id) GROUP BY source_id, kind
)
SELECT instance_label AS instances, note, sum(n) AS n, max(wordings) AS wordings, sum(warned) AS warned
FROM kinds GROUP BY instance_label, note ORDER BY instance_label COLLATE by_number, note COLLATE by_number
