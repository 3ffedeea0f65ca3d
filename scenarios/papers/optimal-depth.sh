#!/bin/sh
# The pseudo-tree paper's Figure 4: optimal against default pseudo-trees.
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask savings
ask planning
echo "Published: the gap between the two depths grows with the number of variables."
