-- The wall time of planning each tree, and how often it was proved best
SELECT instance_label AS instances, tree_label AS tree, count(planning_ms) AS n,
       mean(planning_ms) AS mean_ms, max(planning_ms) AS most_ms, sum(tree_proved) AS proved,
       sum(warned) AS warned
FROM (SELECT solve_id, instance_label, family, agents, tree_label, tree_proved, count(warning) AS warned
      FROM judged_runs GROUP BY solve_id, instance_label, tree_label)
JOIN planning_times USING (solve_id)
GROUP BY instance_label, tree_label
ORDER BY family, min(agents), instance_label COLLATE by_number, tree_label COLLATE by_number
