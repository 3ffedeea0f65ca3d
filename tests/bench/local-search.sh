#!/bin/sh
# 100 rounds of DSA on the delay network, with 10,000 and 100,000 agents of degree 6. The figures are
# of the whole command, from reading the file to printing the assignment.
# Every message is an event in simulated time, and costs about 1,300 instructions. No function takes
# more than an eighth of the time.
# shellcheck source=../support/check.sh
. "$(dirname "$0")/../support/check.sh"

for agents in 10000 100000; do
    dcopnet generate random --agents "$agents" --set degree=6 -o problem.json 2>notes
    env time -o usage -f '%U %S %e %M' dcopnet solve problem.json --algorithm dsa --network delay \
        --set rounds=100 >answer
    echo "$agents $(awk '$1 == "messages" { print $2 }' answer) $(cat usage)"
done | awk '{
    cpu = $3 + $4
    printf "%6d agents: %d messages; CPU %.1f s, wall %.1f s, peak %.0f MB", $1, $2, cpu, $5, $6 / 1024
    if (NR > 1) printf "; %.1f times the CPU, %.1f times the memory", cpu / last_cpu, $6 / last_kb
    printf "\n"
    last_cpu = cpu
    last_kb = $6
} END { exit NR != 2 }'
