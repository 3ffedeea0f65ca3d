#!/bin/sh
# The CeC-DPOP paper's Figure 5: runtime against variables, domain size and density, and on RLFA.
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask "$(cat "$(dirname "$0")/cec-runtimes.sql")"
echo "Published: CeC-DPOP saves 17 to 85% over DPOP, 12 to 84% over BFS-DPOP and 10 to 66% over BrC-DPOP."
