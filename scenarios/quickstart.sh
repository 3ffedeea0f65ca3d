#!/bin/sh
# Sets dcopnet up, runs a small correlation experiment through ns-3, and prints its tables.
# shellcheck source=common.sh
. "$(dirname "$0")/common.sh"
run_scenario "$@"
dcopnet correlate "$database" --scenario "$name"
