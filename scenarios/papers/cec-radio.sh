#!/bin/sh
# The DPOP variants in ns-3, phase by phase.
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask "SELECT instance_label AS instances, algorithm, count(actual_ms) AS n, count(cause) AS left_out,
       median(actual_ms) AS median_actual_ms, median(messages) AS messages, median(bytes) / 1000 AS kb
     FROM selected GROUP BY 1, 2 ORDER BY max(agents), 2"
ask phases
