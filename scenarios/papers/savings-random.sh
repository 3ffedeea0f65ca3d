#!/bin/sh
# The pseudo-tree paper's Figure 5: savings on random graphs.
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask savings
echo "Published, at 60 variables: h1 and h2 save 19% (uniform) and 16% (Gaussian); h7 and h9 7% and 8%."
