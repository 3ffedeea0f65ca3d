#!/bin/sh
# Runs sensor.yaml. Options go to `dcopnet run`, as in: sensor.sh --set targets=15
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask summary
