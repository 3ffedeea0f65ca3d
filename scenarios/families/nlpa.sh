#!/bin/sh
# Runs nlpa.yaml. Options go to `dcopnet run`, as in: nlpa.sh --set exponent=1.2
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask summary
