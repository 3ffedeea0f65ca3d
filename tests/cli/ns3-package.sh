#!/bin/sh
# The installed module, from a user's own CMake project: the examples.
# shellcheck source=../support/check.sh
. "$(dirname "$0")/../support/check.sh"

if grep -q '^DCOP_SANITIZE:BOOL=ON' "$build_dir/CMakeCache.txt"; then
    skip "a user's project does not link the sanitizers"
fi
[ -d /usr/libexec/ns3 ] || skip "find_package(ns3) needs Debian's package ns3"

{
    cmake --install "$build_dir/ns3-module" --prefix "$scratch/prefix" &&
        cp -r "$source_dir/ns3-module/examples" mine &&
        cmake -S mine -B mine/build "-DCMAKE_PREFIX_PATH=$scratch/prefix" &&
        cmake --build mine/build --parallel 2
} >build.log 2>&1 || fail "$(tail -n 30 build.log)"

dcopnet generate random --agents 6 --density 0.5 -o problem.json
dcopnet solve problem.json --trace dpop.trace --json >solved.json

mine/build/dcop-replay-example --trace=dpop.trace >replayed.txt
same "$(grep -c 'bytes from node' replayed.txt)" "$(jq .messages solved.json)"
contains replayed.txt "runtime +"

mine/build/dcop-live-example --problem=problem.json >live.txt
contains live.txt "value $(jq .value solved.json)"
refuses 1 "nearest known algorithm is 'dpop'" \
    mine/build/dcop-live-example --problem=problem.json --algorithm=dpopp

# FlowMonitor sees two connections for each constraint, each with its data and its ACKs.
mine/build/dcop-two-cells-example --problem=problem.json --agents=6 >cells.txt
contains cells.txt "flows $(dcopnet info problem.json --json | jq '4 * .constraints')"
contains cells.txt "runtime +"
