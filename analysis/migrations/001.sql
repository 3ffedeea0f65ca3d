-- Version 1. What a released migration does to the tables never changes: the next version is the
-- next file. The views are in ../views.sql.
-- Each id is a hash of all that decides the row, so equal work has equal ids in every database.

CREATE TABLE scenarios (
  name TEXT PRIMARY KEY,
  yaml TEXT NOT NULL,
  command TEXT NOT NULL
) STRICT;

-- An algorithm, a tree and a network, with their settings.
CREATE TABLE methods (
  id TEXT PRIMARY KEY,
  algorithm TEXT,          -- NULL where a scenario stops at the tree
  tree TEXT,
  network TEXT,
  algorithm_label TEXT,    -- a name, followed by its settings that are not at their default
  tree_label TEXT,
  network_label TEXT,
  run_label TEXT NOT NULL, -- such settings of the clock, the budget and the wire model
  settings TEXT NOT NULL,  -- all of them, resolved, as JSON
  arguments TEXT NOT NULL, -- for the dcopnet command
  outdated INTEGER NOT NULL DEFAULT 0 -- its plugin has changed since
) STRICT;

CREATE TABLE instances (
  id TEXT PRIMARY KEY,
  name TEXT NOT NULL,
  family TEXT NOT NULL,    -- 'file' for a problem file
  label TEXT NOT NULL,     -- the name without the seed
  seed INTEGER NOT NULL,
  settings TEXT NOT NULL,
  density_setting REAL,
  make_command TEXT,       -- writes the problem file, if it is generated
  arguments TEXT NOT NULL,
  origin TEXT NOT NULL,    -- of the files' names and settings, not of their content or the seed
  outdated INTEGER NOT NULL DEFAULT 0, -- a file has changed since
  agents INTEGER,
  variables INTEGER,
  constraints INTEGER,
  edge_density REAL,
  objective TEXT
) STRICT;
CREATE INDEX instances_by_origin ON instances (origin);

-- Where replay is exact, one solve serves every network.
CREATE TABLE solves (
  id TEXT PRIMARY KEY,
  instance_id TEXT NOT NULL REFERENCES instances,
  status TEXT,
  cause TEXT,              -- NULL unless it failed
  value ANY,
  best_seen ANY,
  depth_ms REAL,
  width INTEGER,
  util_bytes REAL,
  tree_proved INTEGER,
  largest_message_bytes INTEGER,
  messages INTEGER,
  bytes INTEGER,
  nccc INTEGER,
  nclo INTEGER,
  simulated_ms REAL
) STRICT;

CREATE TABLE agent_times (
  solve_id TEXT NOT NULL REFERENCES solves ON DELETE CASCADE,
  agent TEXT NOT NULL,
  phase TEXT NOT NULL,
  compute_ms REAL NOT NULL,
  PRIMARY KEY (solve_id, agent, phase)
) STRICT, WITHOUT ROWID;

CREATE TABLE solve_metrics (
  solve_id TEXT NOT NULL REFERENCES solves ON DELETE CASCADE,
  name TEXT NOT NULL,
  value REAL,
  PRIMARY KEY (solve_id, name)
) STRICT, WITHOUT ROWID;

CREATE TABLE quality (
  solve_id TEXT NOT NULL REFERENCES solves ON DELETE CASCADE,
  time_ms REAL NOT NULL,
  nclo INTEGER NOT NULL,
  current ANY,             -- of the values that the agents hold; NULL if forbidden
  best_seen ANY,           -- the best of those so far
  value ANY,               -- of the answer, had the run ended here
  PRIMARY KEY (solve_id, time_ms)
) STRICT, WITHOUT ROWID;

CREATE TABLE traces (
  solve_id TEXT PRIMARY KEY REFERENCES solves ON DELETE CASCADE,
  size INTEGER NOT NULL,
  zlib BLOB NOT NULL
) STRICT;

CREATE TABLE timings (
  id TEXT PRIMARY KEY,
  solve_id TEXT NOT NULL REFERENCES solves ON DELETE CASCADE,
  method_id TEXT NOT NULL REFERENCES methods,
  status TEXT,
  cause TEXT,
  runtime_ms REAL,
  warning TEXT,
  dcopnet_version TEXT NOT NULL,
  ns3_version TEXT
) STRICT;
CREATE INDEX timings_by_solve ON timings (solve_id);

CREATE TABLE phases (
  timing_id TEXT NOT NULL REFERENCES timings ON DELETE CASCADE,
  phase TEXT NOT NULL,
  end_ms REAL NOT NULL,
  messages INTEGER NOT NULL,
  bytes INTEGER NOT NULL,
  PRIMARY KEY (timing_id, phase)
) STRICT, WITHOUT ROWID;

CREATE TABLE timing_metrics (
  timing_id TEXT NOT NULL REFERENCES timings ON DELETE CASCADE,
  name TEXT NOT NULL,
  value REAL,
  PRIMARY KEY (timing_id, name)
) STRICT, WITHOUT ROWID;

-- These two hold the only figures that differ from one run to the next.
CREATE TABLE wall_times (
  timing_id TEXT PRIMARY KEY REFERENCES timings ON DELETE CASCADE,
  job_ms REAL NOT NULL
) STRICT, WITHOUT ROWID;

CREATE TABLE planning_times (
  solve_id TEXT PRIMARY KEY REFERENCES solves ON DELETE CASCADE,
  planning_ms REAL NOT NULL
) STRICT, WITHOUT ROWID;

CREATE TABLE scenario_runs (
  scenario TEXT NOT NULL REFERENCES scenarios,
  timing_id TEXT NOT NULL, -- may not have been run yet
  PRIMARY KEY (scenario, timing_id)
) STRICT, WITHOUT ROWID;

-- The saved query of this name, as of the last run or merge.
CREATE TABLE correlations (
  family TEXT,
  method TEXT,
  density REAL,
  agents INTEGER,
  pair TEXT,
  n INTEGER,
  left_out INTEGER,
  pearson REAL,
  ci_low REAL,
  ci_high REAL,
  spearman REAL,
  solved INTEGER,
  unsolved INTEGER,
  max_separator REAL,
  largest_message_bytes REAL,
  largest_message_packets REAL
) STRICT;
