#!/bin/sh
# Runs microgrid.yaml. Options go to `dcopnet run`, as in: microgrid.sh --set domain=3
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask summary
