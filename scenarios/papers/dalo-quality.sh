#!/bin/sh
# The DALO paper's quality over time, and its table of messages, evaluations and conflicts.
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask "$(cat "$(dirname "$0")/dalo-progress.sql")"
ask "$(cat "$(dirname "$0")/dalo-traffic.sql")"
ask ranking
cat <<'END'
Published   message rate: t=1   k=3  KOPT   conflicts: t=1  k=3
random                   0.85  0.47  3.20              446  411
scale-free               1.27  0.72  3.12              406  412
nlpa                     2.55  1.90  3.12              301  359
END
