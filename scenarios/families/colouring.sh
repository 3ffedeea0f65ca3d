#!/bin/sh
# Runs colouring.yaml. Options go to `dcopnet run`, as in: colouring.sh --set clash=weighted
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask summary
