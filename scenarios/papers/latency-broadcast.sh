#!/bin/sh
# The asynchronous searches in order of cost, over a radio's broadcast.
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask ranking
