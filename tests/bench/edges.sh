#!/bin/sh
# How much a multi-hop runtime hangs on the radio's two hard edges, range-m and sense-range-m.
# shellcheck source=../support/radio.sh
. "$(dirname "$0")/../support/radio.sh"

echo "Two transfers of 1 MB, side by side"
for apart in 548 552; do
    jq -cn --argjson apart "$apart" '
        {format: "dcopnet-trace", version: 1, order_independent: true,
         nodes: [0, 0, $apart, $apart | {x: ., y: 0}] | to_entries | map(.value + {name: "n\(.key)"})},
        (0, 2 | {process: ., sends: [{id: ., to: (. + 1), bytes: 1000000}]}),
        (1, 3 | {process: ., needs: [. - 1]}),
        {end: true, steps: 4}' >pairs.trace
    echo "  $apart m apart: $(replay_ms pairs.trace ns3) ms"
done

# Only layouts that stay connected at the shorter range count.
instance=0 found=0
while [ "$found" -lt "${TRACES:-20}" ]; do
    instance=$((instance + 1))
    dpop_trace dpop.trace "$instance" 20 0.2 800
    replay_ms dpop.trace estimate --set range-m=225 >/dev/null || continue
    found=$((found + 1))
    for change in sense-range-m=550 sense-range-m=545 sense-range-m=495 range-m=247.5 range-m=225; do
        printf '%s ' "$(replay_ms dpop.trace ns3 --set sense-range-m=550 --set "$change")"
    done
    replay_ms dpop.trace ns3 --seed 2
done >rows

echo "DPOP on 20 agents in an 800 m square, against the paper profile"
column=1
for change in "sense-range-m 1% less" "sense-range-m 10% less" "range-m 1% less" \
    "range-m 10% less" "another seed"; do
    column=$((column + 1))
    printf '  %s: ' "$change"
    awk -v column="$column" '{ print $column / $1 - 1 }' rows | summarise
done
