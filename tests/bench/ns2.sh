#!/bin/sh
# fidelity=fast against ns-2.35: the cost of replaying the same traces, and how far they agree.
# It takes about five minutes; TRACES=2 is a quick look.
# shellcheck source=../support/radio.sh
. "$(dirname "$0")/../support/radio.sh"
command -v ns >/dev/null || skip "ns-2 is not installed"

# ns2_ms TRACE ROUTING SEED [TCL]...
ns2_ms() {
    jq -rs '.[0].processes as $processes
        | def send: if has("to") then "{\(.id) \($processes[.to].node) \(.bytes)}" else empty end;
          def timer: if has("to") then empty else "{\(.id) \(.timer_ns / 1e9)}" end;
          (.[0].nodes[] | "radio \(.x) \(.y)"),
          (.[] | select(has("process"))
            | "step \($processes[.process].node) {\(.needs | join(" "))} \(.compute_ns / 1e9)"
              + " {\(.sends | map(send) | join(" "))} {\(.sends | map(timer) | join(" "))}")' \
        "$1" >steps.tcl
    shift
    timed ns "$source_dir/tests/bench/ns2.tcl" steps.tcl "$@" >ns2.out 2>&1
    grep -E '^[0-9.]+$' ns2.out
}

for density in 0.3 0.5; do
    for instance in $(seq "${TRACES:-20}"); do
        dpop_trace dpop.trace "$instance" 20 "$density" 100
        echo "$(ns2_ms dpop.trace DumbAgent 1) $(cat timed.txt)" \
            "$(replay_ms dpop.trace ns3) $(cat timed.txt) $(jq .bytes replay.json)"
    done >rows
    awk -v density="$density" '{ cpu2 += $2; wall2 += $3; cpu3 += $6; wall3 += $7; bytes += $9 } END {
        printf "n = 20, p1 = %s: %d traces, %.0f MB\n", density, NR, bytes / 1e6
        printf "  wall: ns-2 %.1f s, ns-3 %.1f s, ratio %.3f\n", wall2, wall3, wall3 / wall2
        printf "  CPU:  ns-2 %.1f s, ns-3 %.1f s, ratio %.3f\n", cpu2, cpu3, cpu3 / cpu2
    }' rows
    printf '  runtimes, ns-3 against ns-2: '
    awk '{ print $5 / $1 - 1 }' rows | summarise
done

# chain_trace HOPS: one megabyte along radios 200 m apart.
chain_trace() {
    jq -cn --argjson hops "$1" '
        {format: "dcopnet-trace", version: 1, algorithm: "chain", order_independent: true,
         nodes: [range($hops + 1) | {name: "n\(.)", x: (200 * .), y: 0}],
         processes: [{name: "source", node: 0}, {name: "sink", node: $hops}]},
        {process: 0, needs: [], compute_ns: 0, sends: [{id: 0, to: 1, bytes: 1000000}]},
        {process: 1, needs: [0], compute_ns: 0, sends: []},
        {end: true, steps: 2}'
}

# The second setting removes the band in which frames are sensed but not understood.
echo "1 MB along a chain, in ms (means of three seeds)"
for sense in 550:1.559e-11 250:3.652e-10; do
    for hops in 1 2 4 8; do
        chain_trace "$hops" >chain.trace
        routing=$([ "$hops" = 1 ] && echo DumbAgent || echo DSDV)
        for seed in 1 2 3; do
            echo "$(ns2_ms chain.trace "$routing" "$seed" "Phy/WirelessPhy set CSThresh_ ${sense#*:}")" \
                "$(replay_ms chain.trace ns3 --seed "$seed" --set "sense-range-m=${sense%:*}")"
        done | awk -v what="carrier sense ${sense%:*} m, $hops hops" '{ ns2 += $1; ns3 += $2 } END {
            printf "  %s: ns-2 %.0f, ns-3 %.0f, %+.1f%%\n", what, ns2 / NR, ns3 / NR,
                100 * (ns3 / ns2 - 1)
        }'
    done
done
