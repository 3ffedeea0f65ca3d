#!/bin/sh
# The DALO paper's locking variants.
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask "$(cat "$(dirname "$0")/dalo-progress.sql")"
ask "$(cat "$(dirname "$0")/dalo-traffic.sql")"
echo "Published: each of the two techniques helps, alone and with the other."
