#!/bin/sh
# DALO and KOPT on a radio.
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask "$(cat "$(dirname "$0")/dalo-progress.sql")"
ask "$(cat "$(dirname "$0")/dalo-traffic.sql")"
ask ranking
