-- Version 10: the names that a scenario's `label` gives.

-- Such a name goes before those of `labels` and `source_labels`, and also holds for the whole database.
CREATE TABLE given_labels (
  kind TEXT NOT NULL,   -- 'instance', 'algorithm', 'tree' or 'network'
  plain TEXT NOT NULL,  -- the plain label, or for an instance the id of its source
  plugin TEXT NOT NULL, -- the path of an algorithm's plugin, as in its command, or ''
  given TEXT NOT NULL,
  PRIMARY KEY (kind, plain, plugin)
) STRICT, WITHOUT ROWID;
