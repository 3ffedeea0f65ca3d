#!/bin/sh
# The searches in order of cost under delays, with their messages.
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask ranking
