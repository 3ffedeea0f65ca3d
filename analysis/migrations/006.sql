-- Version 6: every figure of a result, the optimum of each problem, and the files that made a run.

-- The version of the schema that a row was stored under, or 5 for any earlier one. Those rows lack
-- the figures that are added here.
ALTER TABLE solves ADD COLUMN schema_version INTEGER NOT NULL DEFAULT 5;
ALTER TABLE timings ADD COLUMN schema_version INTEGER NOT NULL DEFAULT 5;
ALTER TABLE timings ADD COLUMN stopped_at TEXT;
ALTER TABLE timings ADD COLUMN messages_under_way INTEGER;
ALTER TABLE timings ADD COLUMN lost_messages INTEGER;
ALTER TABLE phases ADD COLUMN compute_ms REAL;
ALTER TABLE solves ADD COLUMN guarantee REAL;
ALTER TABLE solves ADD COLUMN build_ms REAL;
ALTER TABLE solves ADD COLUMN build_messages INTEGER;
ALTER TABLE solves ADD COLUMN build_bytes INTEGER;

CREATE TABLE assignments (
  solve_id TEXT PRIMARY KEY REFERENCES solves ON DELETE CASCADE,
  assignment TEXT NOT NULL -- JSON, from each variable's name to its value
) STRICT;

UPDATE solves SET
  build_ms = (SELECT value FROM solve_metrics WHERE solve_id = id AND name = 'build_ms'),
  build_messages = (SELECT value FROM solve_metrics WHERE solve_id = id AND name = 'build_messages'),
  build_bytes = (SELECT value FROM solve_metrics WHERE solve_id = id AND name = 'build_bytes')
WHERE depth_ms IS NOT NULL AND id IN (SELECT solve_id FROM solve_metrics WHERE name = 'build_ms');
DELETE FROM solve_metrics WHERE name IN ('build_ms', 'build_messages', 'build_bytes')
  AND solve_id IN (SELECT id FROM solves WHERE build_ms IS NOT NULL);

UPDATE timings SET messages_under_way = m.value
FROM solve_metrics m WHERE m.solve_id = timings.solve_id AND m.name = 'messages_under_way';
UPDATE timings SET stopped_at = 'budget'
WHERE cause IS NULL AND (messages_under_way IS NOT NULL OR (status = 'stopped' AND runtime_ms IS NULL)
  OR runtime_ms >= (SELECT cast(settings ->> '$."budget-ms"' AS REAL) FROM methods WHERE id = method_id));

-- A source is a family, or a version of a file, with its settings: all of an instance but the seed.
ALTER TABLE instances ADD COLUMN source_id TEXT;
UPDATE instances SET source_id = source_of(id, seed);
-- A hash of the domains' sizes and the costs alone. It is NULL until a job has read the problem.
ALTER TABLE instances ADD COLUMN problem_id TEXT;
CREATE INDEX instances_by_source ON instances (source_id, problem_id);

-- Files in two folders may have one name, so the label that a scenario asks for goes by the source.
CREATE TABLE source_labels (
  source_id TEXT PRIMARY KEY,
  shown TEXT NOT NULL
) STRICT, WITHOUT ROWID;
INSERT INTO source_labels
SELECT DISTINCT source_id, shown FROM instances JOIN labels ON kind = 'instance' AND plain = label;
DELETE FROM labels WHERE kind = 'instance';

-- The last search for the optimum of each problem that the runs left unproved.
CREATE TABLE optimum_searches (
  id TEXT PRIMARY KEY,     -- of the problem
  solver TEXT,             -- 'dpop' or 'toulbar2'; NULL if neither could be tried
  status TEXT,             -- 'optimal', 'infeasible', 'stopped', or that of a failed job
  value ANY,               -- the best that it found
  effort REAL,
  had_toulbar2 INTEGER
) STRICT;

CREATE TABLE files (
  id TEXT PRIMARY KEY,     -- a hash of the content
  size INTEGER NOT NULL,
  data BLOB                -- zlib's format, or plain where that is no smaller; NULL if too large
) STRICT;

CREATE TABLE inputs (
  owner TEXT NOT NULL,     -- the id of a source or a method, or that of a scenario's own file
  role TEXT NOT NULL,      -- 'problem', 'positions', 'links', 'plugin', 'module', 'hosts' or 'scenario'
  name TEXT NOT NULL,      -- without its folder, except for a module in a package
  path BLOB NOT NULL,      -- where it was last seen; a path may be any bytes
  file_id TEXT NOT NULL REFERENCES files,
  PRIMARY KEY (owner, role, name)
) STRICT, WITHOUT ROWID;

ALTER TABLE timings ADD COLUMN scenario_file TEXT; -- the version of the scenario that ran it

ALTER TABLE correlations ADD COLUMN within_sizes REAL;
ALTER TABLE correlations ADD COLUMN within_low REAL;
ALTER TABLE correlations ADD COLUMN within_high REAL;

-- The settings that all runs share have revisions too.
INSERT INTO method_revisions
SELECT id, 'setting', column1, 0 FROM methods, (VALUES ('run'), ('wire'));
