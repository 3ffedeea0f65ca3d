#!/bin/sh
# AMDLS against MGM, paired by instance: the final cost, and the NCLOs up to the last move.
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask "WITH runs AS (
       SELECT instance_id, instance_label, algorithm, 2 * (settings ->> 'delay-mean') AS ub, value,
         (SELECT max(nclo) FROM quality q WHERE q.solve_id = selected.solve_id) AS settled
       FROM selected)
     SELECT a.instance_label AS instances, ub, count(a.value + m.value) AS n,
       avg(a.value) AS amdls_value, avg(m.value) AS mgm_value, t_test(a.value - m.value) AS p_value,
       avg(a.settled) AS amdls_nclos, avg(m.settled) AS mgm_nclos,
       t_test(a.settled - m.settled) AS p_nclos
     FROM runs a JOIN runs m USING (instance_id, ub)
     WHERE a.algorithm = 'amdls' AND m.algorithm = 'mgm' GROUP BY 1, 2 ORDER BY 1 COLLATE by_number, 2"
