#!/bin/sh
# The shallowest tree against max-degree and h1, and at 20 variables against the optimal one.
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask savings
ask planning
dcopnet run "$(dirname "$0")/shallowest-optimal.yaml" --db "$database" >&2
dcopnet query "$database" "SELECT count(*) AS n, sum(best.tree_proved) AS proved,
       100 * (avg(found.depth_ms / best.depth_ms) - 1) AS mean_percent_above_optimal,
       100 * (max(found.depth_ms / best.depth_ms) - 1) AS worst_percent
     FROM results found JOIN results best USING (instance_id)
     WHERE found.tree = 'shallowest' AND best.tree = 'optimal'"
