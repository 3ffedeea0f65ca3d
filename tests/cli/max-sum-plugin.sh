#!/bin/sh
# The example of asynchronous Max-sum, and what editing it does to its rows.
# shellcheck source=../support/check.sh
. "$(dirname "$0")/../support/check.sh"
! grep -q 'DCOP_SANITIZE:BOOL=ON' "$build_dir/CMakeCache.txt" || skip "the sanitizers would only watch Python"

# An edit outdates all settings of a plugin, also those that the scenario has dropped, and in a merge.
cp "$source_dir/python/examples/max_sum.py" .
printf 'instances: {family: random, agents: 7}\nalgorithms: {name: async-max-sum, rounds: [1, 2]}\n' >edited.yaml
export DCOPNET_PYTHON=/usr/bin/python3
dcopnet run edited.yaml --db edited.db --plugin max_sum.py >/dev/null
cp edited.db merged.db
echo '# edited' >>max_sum.py
for database in edited.db shard.db; do
    dcopnet run edited.yaml --db $database --plugin max_sum.py --set rounds=3 >/dev/null
done
dcopnet merge merged.db shard.db >/dev/null
for database in edited.db merged.db; do
    same "$(sqlite3 $database "SELECT algorithm_label FROM selected")" "async-max-sum rounds=3"
done

# Unsplit, Max-sum is exact on a tree, whatever is delayed or lost.
for seed in 1 2 3; do
    dcopnet generate random --agents 9 --density 0.2223 --domain 3 --seed $seed -o tree.json
    dcopnet solve tree.json --plugin max_sum.py --algorithm async-max-sum --set copies=1 --set damping=0.5 \
        --network delay --set delay-mean=50 --set loss=0.3 --set overtaking=on --json >tree-answer.json
    holds tree-answer.json ".value == $(dcopnet solve tree.json --json | jq .value)"
done
