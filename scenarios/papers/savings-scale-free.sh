#!/bin/sh
# The pseudo-tree paper's Figure 6: savings on scale-free graphs, with and without a degree cap.
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask savings
echo "Published, at 20 variables: h1 and h2 save 15% (uniform) and 17% (Gaussian); h7 and h9 19% and 20%."
echo "The published savings fall as the graphs grow."
