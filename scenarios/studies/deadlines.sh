#!/bin/sh
# Which algorithm for which deadline, on the radio?
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask deadlines
ask estimate-error
