#!/bin/sh
# dcopnet with its child dcopnet-ns3, and that program on its own.
# shellcheck source=../support/check.sh
. "$(dirname "$0")/../support/check.sh"

dcopnet generate random --agents 9 --density 0.7 --set area-m=400 -o problem.json

# Replayed, live and in one process, DPOP takes the same time.
dcopnet solve problem.json --network ns3 --trace dpop.trace --json >replayed.json
dcopnet solve problem.json --network ns3 --live --json >live.json
dcopnet-ns3 dpop.trace >alone.txt
runtime=$(jq .runtime_ms replayed.json)
holds live.json ".runtime_ms == $runtime and .runtime_ms > 100 and .status == \"optimal\""
holds live.json ".runtime_ms == $(sed -n 's/^runtime_ms //p' alone.txt)"
dcopnet replay dpop.trace --network estimate --json >estimate.json
holds estimate.json ".runtime_ms / $runtime | . > 0.85 and . < 1.15"

# A result names the fidelity that was used.
if has_accelerated_channel; then
    holds replayed.json '.fidelity == "fast"'
else
    holds replayed.json '.fidelity == "stock" and .settings.fidelity == "stock"'
fi

# Only algorithms that bear losses may broadcast. With announce=always every message is to all
# seven neighbours, and takes one frame.
dcopnet generate random --agents 8 --density 1 -o clique.json
dcopnet solve clique.json --algorithm async-dsa --network ns3 --set transport=broadcast \
    --set announce=always --set rounds=4 --json >broadcast.json
holds broadcast.json '.status == "feasible" and .messages > 0 and .metrics.frames * 7 == .messages'
dcopnet solve clique.json --network ns3 --set transport=udp --json >udp.json
holds udp.json '.status == "optimal" and .metrics.acknowledgements >= .messages'

refuses 1 "out of everyone's range" dcopnet solve problem.json --network ns3 --set range-m=2
refuses 1 "out of everyone's range" dcopnet-ns3 dpop.trace --set range-m=2
refuses 2 "nearest known key is 'range-m'" dcopnet-ns3 dpop.trace --set range=2
refuses 2 "usage:" dcopnet-ns3 dpop.trace --seed
refuses 1 "absent.trace" dcopnet-ns3 absent.trace

# A child that is missing, or that crashes, is an error and not a signal.
mkdir alone
cp "$build_dir/bin/dcopnet" alone/
refuses 1 "cannot start dcopnet-ns3" \
    env "PATH=$scratch/alone" dcopnet replay dpop.trace --network ns3
alone/dcopnet replay dpop.trace --network ns3 --json >by-path.json
holds by-path.json ".runtime_ms == $runtime"
printf '#!/bin/sh\nkill -USR1 $$\n' >alone/dcopnet-ns3
chmod +x alone/dcopnet-ns3
refuses 1 "dcopnet-ns3 died: User defined signal 1" alone/dcopnet replay dpop.trace --network ns3

# The child ends with its parent, even in the middle of a long transfer. It inherits the pipe, so
# the reader ends only when the child has.
dcopnet solve problem.json --set cell-bytes=1000000 --trace long.trace >/dev/null
status=0
timeout --foreground -s KILL 1 dcopnet replay long.trace --network ns3 --set fidelity=full 2>&1 |
    timeout 20 cat >/dev/null || status=$?
same "$status" 0

# ns-3's defaults in the environment change nothing.
export NS_GLOBAL_VALUE='RngSeed=7' NS_ATTRIBUTE_DEFAULT='ns3::WifiPhy::TxGain=-3'
dcopnet replay dpop.trace --network ns3 --json >environment.json
holds environment.json ".runtime_ms == $runtime"
same "$(dcopnet-ns3 dpop.trace)" "$(cat alone.txt)"
unset NS_GLOBAL_VALUE NS_ATTRIBUTE_DEFAULT

# Spread starts lengthen a run by at most the spread, alike when it is replayed and live.
late="--network ns3 --set start-jitter-ms=60000 --json"
# shellcheck disable=SC2086 # a list of words
dcopnet solve problem.json $late >late.json && dcopnet solve problem.json --live $late >live.json
holds late.json ".runtime_ms > 30000 and .runtime_ms < 60000 + 1.2 * $runtime"
holds live.json ".runtime_ms == $(jq .runtime_ms late.json)"

# A run that is stuck at its budget says so, and why.
dcopnet solve clique.json --algorithm dsa --network ns3 --set queue-packets=3 \
    --set budget-ms=2000 --json >stuck.json 2>stuck.err
holds stuck.json '.runtime_ms == 2000 and .metrics.messages_under_way > 0'
holds stuck.json '.metrics.stalled_ms > 1500 and (.warning | test("TCP.s timers"))'
contains stuck.err "queue-packets"
dcopnet solve clique.json --algorithm dsa --network ns3 --set queue-packets=3 \
    --set profile=802.11g --set budget-ms=150 --json >stuck.json 2>stuck.err
holds stuck.json '.metrics.stalled_ms > 100 and .metrics.timeouts == 0'

# The module logs as ns-3's own do, and that changes nothing in a result.
dcopnet replay dpop.trace --network ns3 --json >quiet.json
NS_LOG='DcopFlow=info|prefix_time:DcopNetwork' dcopnet replay dpop.trace --network ns3 --json >logged.json 2>log
cmp quiet.json logged.json
same "$(grep -c '^+[0-9.]*s flow [0-9]* -> [0-9]* delivers' log)" "$(jq .messages quiet.json)"
contains log "DcopNetwork:Run("

# Wireshark finds nothing amiss in a capture, and takes no port for another protocol's.
for profile in paper 802.11n; do
    dcopnet replay dpop.trace --network ns3 --set "profile=$profile" --set range-m=250 --set start-jitter-ms=200 \
        --set background-mbps=0.5 --set fidelity=full --set pcap=air.pcap >/dev/null
    tshark -r air.pcap -T fields -e frame.protocols 2>/dev/null | tr : '\n' | sort -u >protocols
    same "$(grep -v '^wlan' protocols | xargs)" "data ip llc radiotap tcp udp"
done
