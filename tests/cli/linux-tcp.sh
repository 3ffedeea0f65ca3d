#!/bin/sh
# Traces that Linux's own TCP has carried over the same radio. tests/bench/linux.sh has more seeds.
# shellcheck source=../support/check.sh
. "$(dirname "$0")/../support/check.sh"
need_shared

tail -n +2 "$shared_dir/linux-tcp/expected.tsv" | while read -r trace linux_ms _; do
    dcopnet replay "$shared_dir/linux-tcp/$trace" --network ns3 --set profile=802.11b \
        --set rate-mbps=2 --json 2>/dev/null | jq ".runtime_ms / $linux_ms - 1 | fabs"
done >differences.json
jq -s sort differences.json >sorted.json
holds sorted.json 'length == 8 and .[4] < 0.05 and .[7] < 0.15'
