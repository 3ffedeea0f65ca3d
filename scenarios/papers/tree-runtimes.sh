#!/bin/sh
# The pseudo-tree paper's Table 4: depth, simulated and actual runtime.
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask "SELECT tree, count(actual_ms) AS n, count(cause) AS left_out, avg(depth_ms) AS depth_ms,
       avg(simulated_ms) AS simulated_ms, avg(actual_ms) AS actual_ms, margin(actual_ms) AS actual_ms_margin
     FROM selected GROUP BY tree ORDER BY tree <> 'max-degree', tree"
ask savings
cat <<'END'
Published   depth_ms  simulated_ms  actual_ms
max-degree       519          1428       3585
h1               473          1317       3329
h2               481          1320       2995
END
