#!/bin/sh
# The pseudo-tree paper's Figure 7: savings against density.
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask savings
echo "Published: below a density of 0.4, sparser graphs save less. Above it, only h1 and h2 save more."
