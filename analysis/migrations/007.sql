-- Version 7: the notes of each problem.

-- What its reader or generator noted, as a JSON list. It is NULL until a job has read the problem.
ALTER TABLE instances ADD COLUMN notes TEXT;
