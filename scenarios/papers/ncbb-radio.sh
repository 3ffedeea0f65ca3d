#!/bin/sh
# NCBB against DPOP in ns-3.
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask "SELECT instance_label AS instances, algorithm, count(actual_ms) AS n, count(cause) AS left_out,
       median(width) AS width, median(actual_ms) / 1000 AS median_actual_s, median(messages) AS messages,
       median(bytes) / 1000 AS kb
     FROM selected GROUP BY 1, 2"
