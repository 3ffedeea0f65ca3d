#!/bin/sh
# AAM's answer beside the last values held and the global observer's best, paired by run.
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask "WITH runs AS (
       SELECT *, (SELECT current FROM quality q WHERE q.solve_id = selected.solve_id
                  ORDER BY time_ms DESC LIMIT 1) AS last
       FROM selected)
     SELECT 2 * (settings ->> 'delay-mean') AS ub, settings ->> 'aam-contexts' AS contexts,
       count(value) AS n, count(*) - count(value) AS left_out, avg(last) AS last_held,
       avg(value) AS aam, avg(best_seen) AS observer, t_test(value - last) AS p_against_last,
       t_test(value - best_seen) AS p_against_observer
     FROM runs GROUP BY 1, 2 ORDER BY 1, 2"
