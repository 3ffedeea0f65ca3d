#!/bin/sh
# Runs hard-random.yaml. Options go to `dcopnet run`, as in: hard-random.sh --set hard-share=0.8
# shellcheck source=../common.sh
. "$(dirname "$0")/../common.sh"
run_scenario "$@"
ask summary
