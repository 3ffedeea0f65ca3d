-- Version 5: the hard constraints that an answer breaks, the first answers of ALS, labels that a
-- scenario chooses, and runs that end at a budget.

-- An older answer with a value breaks none. Of one without, the number is not known.
ALTER TABLE solves ADD COLUMN violations INTEGER;
UPDATE solves SET violations = 0 WHERE value IS NOT NULL;

-- Until its first report, a run with ALS answered with the values that the variables held.
INSERT INTO method_revisions
SELECT id, 'setting', 'anytime=als', 0 FROM methods WHERE settings ->> '$.anytime' = 'als';

-- The tables hold plain labels, which name only the settings that are not at their default. A
-- scenario can ask for another: to show a swept setting at its default, or to pool files. It then
-- holds for the whole database, so that rows with equal settings always have equal labels.
CREATE TABLE labels (
  kind TEXT NOT NULL, -- 'instance', 'algorithm', 'tree', 'network' or 'run'
  plain TEXT NOT NULL,
  shown TEXT NOT NULL,
  PRIMARY KEY (kind, plain)
) STRICT, WITHOUT ROWID;

-- A run that ends at its budget has not failed.
UPDATE timings SET cause = NULL WHERE status = 'stopped';
UPDATE solves SET cause = NULL WHERE status = 'stopped';
