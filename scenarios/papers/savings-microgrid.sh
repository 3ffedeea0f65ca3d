#!/bin/sh
# The pseudo-tree paper's Figure 9: savings on microgrids.
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask savings
echo "Published: the savings of h1 and h2 grow with the city, to about 20%."
