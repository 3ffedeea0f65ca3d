#!/bin/sh
# The speed of the estimate network against fidelity=full. sweep.sh measures its error.
# shellcheck source=../support/radio.sh
. "$(dirname "$0")/../support/radio.sh"

repeats=200 instance=0 found=0
while [ "$found" -lt "${TRACES:-3}" ]; do
    instance=$((instance + 1))
    dpop_trace dpop.trace "$instance" 20 0.3 100
    replay_ms dpop.trace estimate >/dev/null
    jq -e '.bytes >= 1e6 and .bytes < 3e6' replay.json >/dev/null || continue
    found=$((found + 1))
    replay_ms dpop.trace ns3 --set fidelity=full >/dev/null
    full=$(cpu_seconds)
    seq "$repeats" | timed xargs -I{} dcopnet replay dpop.trace --network estimate >/dev/null
    awk -v full="$full" -v repeats="$repeats" -v bytes="$(jq .bytes replay.json)" '{
        printf "%.1f MB: full %.1f s, estimate %.2f ms with the start of the process, ratio %.0f\n",
            bytes / 1e6, full, 1e3 * $1 / repeats, full * repeats / $1
    }' timed.txt
done
