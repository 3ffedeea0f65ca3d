#!/bin/sh
# Every scenario that we ship loads, and the quick start gives its correlations.
# shellcheck source=../support/check.sh
. "$(dirname "$0")/../support/check.sh"

find "$source_dir/scenarios" -name '*.yaml' >scenarios
[ "$(wc -l <scenarios)" -gt 30 ] || fail "the scenarios are missing"
while read -r scenario; do
    dcopnet run "$scenario" --dry-run --json >plan.json || fail "$scenario does not load"
    holds plan.json '.to_run > 0'
done <scenarios

DCOPNET_BUILD=$build_dir "$source_dir/scenarios/quickstart.sh" --set seeds=5 --set density=0.2 >tables 2>/dev/null
contains tables within_sizes
dcopnet correlate results/quickstart.db --json >tables.json
holds tables.json '.correlations[] | select(.pair == "bytes ~ actual") | .n == 10 and .pearson > 0.95 and .within_sizes > 0.9'
