-- Version 10: the names that a scenario's `label` gives.

-- Such a name goes before that of `labels`, and also holds for the whole database.
CREATE TABLE given_labels (
  kind TEXT NOT NULL, -- 'algorithm', 'tree' or 'network'
  plain TEXT NOT NULL,
  given TEXT NOT NULL,
  PRIMARY KEY (kind, plain)
) STRICT, WITHOUT ROWID;
