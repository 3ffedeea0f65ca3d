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
