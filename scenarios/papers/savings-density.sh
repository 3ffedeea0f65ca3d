#!/bin/sh
# The pseudo-tree paper's Figure 7: savings against density.
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask savings
echo "Published: up to a density of 0.4 all savings fall with the density; above it only h1 and h2 gain."
