#!/bin/sh
# The searches in order of cost, under the paper's delays and on a radio.
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask ranking
