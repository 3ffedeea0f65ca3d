#!/bin/sh
# fidelity=fast and the estimate network against fidelity=full, on DPOP traces with computation.
# Each figure is a mean of three seeds. It takes about ten minutes; TRACES=4 is a quick look.
# shellcheck source=../support/radio.sh
. "$(dirname "$0")/../support/radio.sh"

# seeds FIDELITY: prints the mean runtime, the spread as a fraction of it, and the CPU seconds.
seeds() {
    for seed in 1 2 3; do
        echo "$(replay_ms dpop.trace ns3 --set "fidelity=$1" --seed "$seed") $(cpu_seconds)"
    done | sort -g | awk '{ ms[NR] = $1; sum += $1; cpu += $2 }
        END { print sum / NR, (ms[NR] - ms[1]) * NR / sum, cpu }'
}

# measure AREA: a row for each connected instance with enough bytes to skip, but few enough for
# full. Odd instances get a processor at FRODO's speed, and even ones a tenth of that.
measure() {
    instance=${FIRST_SEED:-1000} found=0
    while [ "$found" -lt "${TRACES:-24}" ]; do
        instance=$((instance + 1))
        dpop_trace dpop.trace "$instance" 18 0.33 "$1" \
            --set "operation-ns=$((instance % 2 ? 500 : 5000))"
        if estimate=$(replay_ms dpop.trace estimate) &&
            jq -e '.bytes > 2e5 and .bytes < 1.5e6' replay.json >/dev/null; then
            found=$((found + 1))
            echo "$(seeds full) $(seeds fast) $estimate $instance"
        fi
    done
}

report() {
    echo "$1"
    printf '  fast against full:     '
    awk '{ print $4 / $1 - 1 }' rows | summarise
    printf '  estimate against full: '
    awk '{ print $7 / $1 - 1 }' rows | summarise
    awk '{
        gap = $4 / $1 - 1
        gap = gap < 0 ? -gap : gap
        outside += gap > 0.05 && gap > $2
        widest = $2 > widest ? $2 : widest
        full += $3
        fast += $6
    } END {
        printf "  widest spread of full'\''s seeds %.1f%%; traces beyond both theirs and 5%%: %d\n",
            100 * widest, outside
        printf "  CPU: full %.1f s, fast %.1f s, ratio %.1f\n", full, fast, full / fast
    }' rows
}

measure 100 | tee single-hop >rows
report "single hop (100 m square)"
measure 700 | tee multi-hop >rows
report "multi-hop (700 m square)"
cat single-hop multi-hop >rows
report "both"
