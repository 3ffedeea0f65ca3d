#!/bin/sh
# Every figure of every row of a mixed campaign equals what the row's own command prints.
# shellcheck source=../support/store.sh
. "$(dirname "$0")/../support/store.sh"

# In `meetings` an agent owns several variables, so its counts depend on the order of arrivals.
cat >mixed.yaml <<'END'
instances: [{family: random, agents: 6, density: 0.6}, {family: meetings, agents: 4, meetings: 3, domain: 3}]
seeds: [7]
algorithms: [dpop, ncbb, {name: async-dsa, rounds: 9, anytime: aam}]
trees: [h1, {name: fastest, search-steps: 2000}]
networks:
  - ideal
  - distance
  - estimate
  - {name: delay, overtaking: on}
  - {name: delay, delay-unit: nclo, delay-mean: 5000}
  - {name: delay, loss: [0.2, 1]}
settings: {link-time: uniform}
END
dcopnet run mixed.yaml --db mixed.db >/dev/null 2>&1
for budget in budget-nclos=300,1000000 budget-ms=150; do
    dcopnet run mixed.yaml --db mixed.db --set "$budget" --set wire=frodo >/dev/null 2>&1
done
cat >radio.yaml <<'END'
instances: {family: meetings, agents: 4, meetings: 3, domain: 3}
algorithms: [dpop, {name: dsa, rounds: 3}]
trees: [{name: h1, distributed: [off, on]}]
networks: [distance, ns3]
settings: {link-time: gaussian}
END
dcopnet run radio.yaml --db mixed.db >/dev/null

printf 'instances: {family: random, agents: 6, objective: max}\nalgorithms: [dalo-t, kopt]\n' >rewards.yaml
dcopnet run rewards.yaml --db mixed.db >/dev/null

# The campaigns have taken the sanitizers through every row's run, so that build repeats only each third.
! grep -q 'DCOP_SANITIZE:BOOL=ON' "$build_dir/CMakeCache.txt" || export DCOPNET_ROW_STRIDE=3
python3 -B "$source_dir/tests/python/test_commands.py" mixed.db 1
answers mixed.db "SELECT count(*) > 250, sum(lost_messages) > 0, count(guarantee) > 0, count(build_ms) > 0,
    count(*) FILTER (WHERE status = 'stopped' AND runtime_ms IS NULL AND messages > 0) > 0,
    count(DISTINCT status) >= 5 FROM results" "1|1|1|1|1|1"

dcopnet merge copy.db mixed.db >/dev/null
same_rows copy.db mixed.db

# Delays in NCLOs are part of the count, and a key is taken whether or not the run is replayed.
answers mixed.db "SELECT min(nclo) > 5000 FROM results WHERE algorithm = 'dpop' AND network_label LIKE '%nclo%' AND status = 'optimal'" 1
dcopnet generate random --agents 4 -o p.json
dcopnet solve p.json --network ns3 --live --set link-time=uniform >/dev/null

# Unless it is asked to replay, `solve` gives the counts and the name of the network that it was given.
dcopnet generate meetings --agents 4 --set meetings=3 --set domain=3 --seed 8 -o shared.json
dcopnet solve shared.json --network delay --json >live.json
holds live.json '[.nccc, .nclo] == [1020, 343]'
dcopnet solve shared.json --network delay --replay --json >replayed.json
holds replayed.json "[.nccc, .nclo, .runtime_ms] == [903, 298, $(jq .runtime_ms live.json)]"
refuses 1 "its budget" dcopnet solve shared.json --network ideal --set budget-nclos=50 --json
holds refused.out '.network == "ideal"'
refuses 2 "not both" dcopnet solve shared.json --live --replay
