#!/bin/sh
# The pseudo-tree paper's 240 instances: its Tables 1 and 2.
# For the sparse ones alone, add: --set density=0.2,0.3
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
dcopnet correlate "$database" --scenario "$name"
cat <<'END'

Published, for the densities   0.2    0.3     0.4     0.5      0.6      0.7
maximum separator              3.5    5.8     7.3     8.5      9.6     10.2
largest message, kB            8.2    120    1069    5127    14954    14954
actual ~ simulated            0.74   0.84    0.97    0.91     0.94     0.95
depth ~ simulated             0.99   0.97    0.82    0.66     0.69     0.67
depth ~ actual                0.74   0.74    0.74    0.62     0.63     0.59
END
