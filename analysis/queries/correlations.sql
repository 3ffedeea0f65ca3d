-- Tables 1 and 2 of Tabakhi et al.: sizes, and how depth, bytes and the two runtimes correlate
WITH runs AS MATERIALIZED (
  SELECT dense_rank() OVER (ORDER BY method_id, family, density_setting, size_class) AS cell, family, method,
         method_id, network, density_setting, size_class, agents, solve_id, warning, is_finished, stopped_at, width,
         largest_message_bytes, depth_ms, bytes, simulated_ms, actual_ms
  FROM judged_runs WHERE algorithm IS NOT NULL AND tree IS NOT NULL
),
methods_of_trees AS MATERIALIZED (
  SELECT id AS method_id, row_number() OVER (ORDER BY network <> 'ns3', network <> 'distance', method) AS preference,
         coalesce(settings ->> '$."segment-bytes"',
                  CASE coalesce(settings ->> '$.profile', 'paper')
                    WHEN 'paper' THEN 500 WHEN '802.15.4' THEN 96 ELSE 1448 END) * 1.0 AS segment_bytes
  FROM named_methods
),
cells AS MATERIALIZED (
  SELECT cell, family, method, network, preference, density_setting AS density, size_class, count(*) AS runs,
         count(warning) AS warned, sum(is_finished) AS solved, count(DISTINCT agents) AS sizes,
         mean(width) FILTER (WHERE is_finished) AS separator,
         mean(largest_message_bytes) FILTER (WHERE is_finished) AS largest,
         mean(ceil(largest_message_bytes / segment_bytes)) FILTER (WHERE is_finished) AS packets
  FROM runs JOIN methods_of_trees USING (method_id) GROUP BY cell
),
-- Off ns3 a cell has only figures of its solves. It would repeat a cell that has all those solves too.
repeats AS (
  SELECT own.cell FROM (SELECT a.cell, b.cell AS other_cell, count(*) AS shared FROM runs a JOIN runs b USING (solve_id)
                        WHERE a.network <> 'ns3' AND a.cell <> b.cell GROUP BY a.cell, b.cell) overlap
  JOIN cells own ON own.cell = overlap.cell JOIN cells other ON other.cell = other_cell
  WHERE shared = own.runs AND (other.runs > own.runs OR other.preference < own.preference)
),
points AS MATERIALIZED (
  SELECT cell, agents, column1 AS place, column2 AS pair,
         CASE column1 WHEN 1 THEN actual_ms WHEN 4 THEN bytes ELSE depth_ms END AS x,
         -- A budget is no runtime to correlate with.
         iif(stopped_at IS NULL, iif(column1 <= 2, simulated_ms, actual_ms), NULL) AS y
  FROM runs, (VALUES (1, 'actual ~ simulated'), (2, 'depth ~ simulated'), (3, 'depth ~ actual'), (4, 'bytes ~ actual'))
  WHERE cell NOT IN repeats AND (network = 'ns3' OR column1 = 2)
),
pooled AS MATERIALIZED (SELECT cell, place, pair, correlation(x, y) AS r FROM points GROUP BY cell, place),
-- Larger problems are both deeper and slower, which alone gives a pooled correlation. The one within
-- sizes is the mean of each size's Fisher z, weighted by the inverse of its variance.
by_size AS MATERIALIZED (SELECT cell, place, correlation(x, y) AS r FROM points GROUP BY cell, place, agents),
within AS MATERIALIZED (
  SELECT cell, place, sum(weight * z) / sum(weight) AS z, 1.959963984540054 / sqrt(sum(weight)) AS reach
  FROM (SELECT cell, place, (r ->> 'n') - 3 AS weight, atanh(max(-0.999999, min(r ->> 'pearson', 0.999999))) AS z FROM by_size)
  WHERE weight > 0 AND z IS NOT NULL AND cell IN (SELECT cell FROM cells WHERE sizes > 1) GROUP BY cell, place
)
SELECT family, method, density, size_class AS agents, pair, r ->> 'n' AS n,
       runs - (r ->> 'n') AS left_out, r ->> 'pearson' AS pearson, r ->> 'low' AS ci_low,
       r ->> 'high' AS ci_high, r ->> 'spearman' AS spearman, solved, runs - solved AS unsolved,
       separator AS max_separator, largest AS largest_message_bytes, packets AS largest_message_packets,
       warned, tanh(z) AS within_sizes, tanh(z - reach) AS within_low, tanh(z + reach) AS within_high
FROM cells JOIN pooled USING (cell) LEFT JOIN within USING (cell, place)
ORDER BY family, method COLLATE by_number, size_class, place, density
