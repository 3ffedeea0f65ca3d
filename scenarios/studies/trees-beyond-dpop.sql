-- Which measure of a tree predicts its runtime? Spearman's correlation of their ratios to max-degree's.
WITH ratios AS (
  SELECT r.instance_label, r.network, r.algorithm, r.runtime_ms / b.runtime_ms AS runtime,
         r.depth_ms / b.depth_ms AS depth, r.util_bytes / b.util_bytes AS tables
  FROM selected r JOIN selected b USING (instance_id, algorithm, network)
  WHERE b.tree = 'max-degree' AND r.tree <> 'max-degree' AND r.network <> 'ns3'
)
SELECT instance_label AS instances, network, algorithm, count(runtime) AS n,
       correlation(depth, runtime) ->> 'spearman' AS with_depth,
       correlation(tables, runtime) ->> 'spearman' AS with_table_sizes
FROM ratios GROUP BY 1, 2, 3 ORDER BY 1 COLLATE by_number, 2, 3
