-- Version 2: revisions, the count of warnings, and the limits in a run's command.

-- The newest revision of each algorithm, tree, network and family that this database has heard of.
-- A row only ever rises, and one that is absent stands for 0.
CREATE TABLE revisions (
  kind TEXT NOT NULL,      -- 'algorithm', 'tree', 'network' or 'family'
  name TEXT NOT NULL,
  revision INTEGER NOT NULL,
  PRIMARY KEY (kind, name)
) STRICT, WITHOUT ROWID;

-- The revisions that gave a method's results.
CREATE TABLE method_revisions (
  method_id TEXT NOT NULL REFERENCES methods,
  kind TEXT NOT NULL,
  name TEXT NOT NULL,
  revision INTEGER NOT NULL,
  PRIMARY KEY (method_id, kind, name)
) STRICT, WITHOUT ROWID;

ALTER TABLE instances ADD COLUMN family_revision INTEGER NOT NULL DEFAULT 0;
ALTER TABLE timings ADD COLUMN limits TEXT NOT NULL DEFAULT ''; -- flags, each after a space
ALTER TABLE correlations ADD COLUMN warned INTEGER;

-- All of version 1 has revision 0. A replayed run was solved on `distance`, whose settings it then
-- holds, and the tree `fastest` was chosen by dry runs of DPOP, for ns-3 on the estimate.
INSERT INTO method_revisions
      SELECT id, 'algorithm', algorithm, 0 FROM methods WHERE algorithm IS NOT NULL
UNION SELECT id, 'tree', tree, 0 FROM methods WHERE tree IS NOT NULL
UNION SELECT id, 'network', network, 0 FROM methods WHERE network IS NOT NULL
UNION SELECT id, 'network', 'distance', 0 FROM methods WHERE settings ->> '$."link-time"' IS NOT NULL
UNION SELECT id, 'algorithm', 'dpop', 0 FROM methods WHERE tree = 'fastest'
UNION SELECT id, 'network', 'estimate', 0 FROM methods WHERE tree = 'fastest' AND network = 'ns3';

CREATE VIEW corrected_methods AS
SELECT method_id FROM method_revisions used JOIN revisions newest USING (kind, name)
WHERE used.revision < newest.revision;

CREATE VIEW corrected_instances AS
SELECT id FROM revisions newest CROSS JOIN instances i ON newest.kind = 'family' AND newest.name = i.family
WHERE i.family_revision < newest.revision;

DROP VIEW results;
CREATE VIEW results AS
SELECT
  i.name AS instance, i.family, i.agents, coalesce(i.density_setting, i.edge_density) AS density,
  i.seed, m.algorithm, m.tree, m.network, t.status, s.value, s.depth_ms, s.width,
  s.largest_message_bytes, s.simulated_ms,
  iif(m.network = 'ns3', t.runtime_ms, NULL) AS actual_ms,
  t.runtime_ms, s.messages, s.bytes, s.nccc, s.nclo, s.best_seen, s.util_bytes, s.tree_proved,
  i.objective, i.variables, i.constraints, i.density_setting,
  i.outdated OR m.outdated OR i.id IN corrected_instances OR m.id IN corrected_methods AS outdated,
  t.cause, t.warning,
  iif(m.network = 'ns3', m.settings ->> 'fidelity', NULL) AS fidelity,
  i.label AS instance_label, m.algorithm_label, m.tree_label, m.network_label, m.run_label,
  i.settings AS instance_settings, m.settings, t.dcopnet_version, t.ns3_version,
  coalesce(i.make_command || ' && ', '') || 'dcopnet ' || iif(m.algorithm IS NULL, 'tree ', 'solve ')
    || i.arguments || ' ' || m.arguments || t.limits AS command,
  t.id AS run, t.solve_id, s.instance_id, t.method_id
FROM timings t
JOIN solves s ON s.id = t.solve_id
JOIN instances i ON i.id = s.instance_id
JOIN methods m ON m.id = t.method_id;
