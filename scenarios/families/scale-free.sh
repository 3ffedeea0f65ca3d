#!/bin/sh
# Runs scale-free.yaml. Options go to `dcopnet run`, as in: scale-free.sh --set agents=20
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask summary
