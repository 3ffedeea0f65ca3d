#!/bin/sh
# The change in cost that delays bring to each asynchronous search, paired by instance.
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask "WITH prompt AS (
       SELECT instance_id, algorithm, value AS baseline FROM selected
       WHERE settings ->> 'delay-mean' = 0)
     SELECT instance_label AS instances, algorithm, 2 * (settings ->> 'delay-mean') AS ub,
       count(value) AS n, avg(value) AS value, 100 * (avg(value) / avg(baseline) - 1) AS change_pct,
       t_test(value - baseline) AS p
     FROM selected JOIN prompt USING (instance_id, algorithm) GROUP BY 1, 2, 3
     ORDER BY 1 COLLATE by_number, 2, 3"
