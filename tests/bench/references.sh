#!/bin/sh
# Runtimes in the paper profile, as means of five seeds, to compare between versions of ns-3.
# shellcheck source=../support/radio.sh
. "$(dirname "$0")/../support/radio.sh"
dcopnet-ns3 --version

# show NAME TRACE
show() {
    for seed in 1 2 3 4 5; do
        dcopnet replay "$2" --network ns3 --seed "$seed" --json 2>/dev/null
    done | jq -rs --arg name "$1" '"\($name): \(map(.runtime_ms) | add / length * 10 | round / 10) ms"'
}

for hops in 1 2 4; do
    for bytes in 500 50000 1000000; do
        chain_trace "$hops" "$bytes" >chain.trace
        show "$bytes bytes over $hops hops" chain.trace
    done
done
dpop_trace dpop.trace 1 20 0.3 100
show "DPOP, 20 agents, one hop" dpop.trace
dpop_trace dpop.trace 1 20 0.2 600
show "DPOP, 20 agents, 600 m square" dpop.trace
dcopnet generate random --agents 20 --density 0.3 --domain 10 -o problem.json
dcopnet solve problem.json --algorithm dsa --set rounds=3 --trace dsa.trace >/dev/null
show "DSA, 20 agents, 3 rounds" dsa.trace
