#!/bin/sh
# Runs rlfa.yaml. Options go to `dcopnet run`, as in: rlfa.sh --set planted=off
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask summary
