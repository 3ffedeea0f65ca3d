-- Version 3: figures for each node.

CREATE TABLE node_metrics (
  timing_id TEXT NOT NULL REFERENCES timings ON DELETE CASCADE,
  node TEXT NOT NULL,
  name TEXT NOT NULL,
  value REAL,
  PRIMARY KEY (timing_id, node, name)
) STRICT, WITHOUT ROWID;

-- Earlier versions replayed some runs that have to be live: where delays count as operations, which
-- gave the wrong NCLOs, and where messages are lost. Only a replayed run has `link-time` on `delay`.
UPDATE methods SET outdated = 1
WHERE network = 'delay' AND settings ->> '$."link-time"' IS NOT NULL
  AND (settings ->> '$."delay-unit"' = 'nclo' OR settings ->> '$.loss' > 0);
