#!/bin/sh
# Runs meetings.yaml. Options go to `dcopnet run`, as in: meetings.sh --set meetings=8
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask summary
