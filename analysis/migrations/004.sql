-- Version 4: older rows agree with their commands.

-- A campaign replays wherever that is exact, and `solve` does so unasked only on ns3. Of the runs on
-- other networks than `distance`, only the replayed ones have `link-time`. Those that version 3
-- outdated must keep the arguments of the live runs that replace them.
UPDATE methods SET arguments = arguments || ' --replay'
WHERE algorithm IS NOT NULL AND network NOT IN ('distance', 'ns3')
  AND settings ->> '$."link-time"' IS NOT NULL
  AND NOT (network = 'delay' AND (settings ->> '$."delay-unit"' IS 'nclo' OR coalesce(settings ->> '$.loss', 0) > 0));

-- A run that ended at `budget-ms` had the end of its last step as its runtime, and not the budget.
INSERT INTO method_revisions
SELECT id, 'setting', 'budget-ms', 0 FROM methods
WHERE algorithm IS NOT NULL AND settings ->> '$."budget-ms"' IS NOT NULL;
