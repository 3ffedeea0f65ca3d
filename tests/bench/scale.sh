#!/bin/sh
# The cost of fidelity=fast on a thousand radios, and on transfers of hundreds of megabytes.
# shellcheck source=../support/radio.sh
. "$(dirname "$0")/../support/radio.sh"

show() {
    runtime=$(replay_ms dpop.trace ns3)
    awk -v what="$1" -v ms="$runtime" -v bytes="$(jq .bytes replay.json)" '{
        printf "%s: %.2f MB, runtime %.1f s; CPU %.2f s, wall %.2f s, peak %.0f MB\n", what,
            bytes / 1e6, ms / 1e3, $1, $2, $3 / 1024
    }' timed.txt
}

# Constraints join agents anywhere in the square, so a message takes about 6 hops.
# A segment takes eight frames on each hop, or four without RTS/CTS.
dcopnet generate random --agents 1000 --set degree=2.04 --set area-m=2500 -o problem.json
dcopnet solve problem.json --tree min-fill --trace dpop.trace >/dev/null
show "1,000 agents, 1,020 constraints, 2.5 km square"

for density in 0.3 0.5 0.7; do
    dpop_trace dpop.trace 1 20 "$density" 100
    show "20 agents, p1 = $density"
done
