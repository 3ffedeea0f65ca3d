#!/bin/sh
# The fastest tree beside h1 and min-fill, on every family.
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask savings
ask failures
