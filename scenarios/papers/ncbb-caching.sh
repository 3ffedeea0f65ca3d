#!/bin/sh
# The NCBB paper's Figures 5 and 6: what a cache saves, beside ADOPT and DPOP.
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask "$(cat "$(dirname "$0")/ncbb-caching.sql")"
echo "Published: a full cache saves about 40% on colouring, and more on sensors. DPOP needs the fewest checks."
echo "ADOPT needs by far the most on colouring, and on sensors beats NCBB when messages are dear."
