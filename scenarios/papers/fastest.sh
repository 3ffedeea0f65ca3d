#!/bin/sh
# What the fastest tree and the packed wire model gain in ns-3, together and apart.
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask "WITH published AS (
       SELECT instance_id, actual_ms AS baseline FROM selected
       WHERE tree = 'max-degree' AND settings ->> 'wire' = 'frodo')
     SELECT density, settings ->> 'wire' AS wire, tree, count(actual_ms + baseline) AS n,
       count(*) - count(actual_ms + baseline) AS left_out, avg(actual_ms) AS mean_actual_ms,
       exp(avg(ln(baseline / actual_ms))) AS times_faster,
       exp(avg(ln(baseline / actual_ms)) - margin(ln(baseline / actual_ms))) AS times_faster_low,
       exp(avg(ln(baseline / actual_ms)) + margin(ln(baseline / actual_ms))) AS times_faster_high
     FROM selected JOIN published USING (instance_id) GROUP BY 1, 2, 3 ORDER BY 1, 2, 7"
