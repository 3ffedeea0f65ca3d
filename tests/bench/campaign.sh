#!/bin/sh
# The runner's cost for each job, and the queries' times on 100,000 runs.
# shellcheck source=../support/check.sh
. "$(dirname "$0")/../support/check.sh"

cat >tiny.yaml <<'END'
instances: {family: random, agents: [4, 5], density: [0.5, 0.6, 0.7, 0.8, 0.9]}
seeds: 1000
trees: [max-degree, h1, h2, h3, min-fill]
networks: [distance, estimate]
END

# timed LABEL COMMAND...
timed() {
    label=$1
    shift
    env time -o usage -f '%e %U %S' "$@" >output
    awk -v label="$label" '{ printf "%-28s wall %6.2f s, CPU %6.2f s\n", label, $1, $2 + $3 }' usage
}

timed "100,000 jobs, one at a time" dcopnet run tiny.yaml --db tiny.db --jobs 1
timed "again, with none missing" dcopnet run tiny.yaml --db tiny.db
# These jobs do next to nothing, which leaves the runner's own cost.
printf 'instances: {family: random, agents: 2, density: 1}\nseeds: 100000\nalgorithms: none\n' >idle.yaml
timed "100,000 idle jobs" dcopnet run idle.yaml --db idle.db --jobs 1
# The queries' cost does not depend on which network gave the figures, and ns-3 would take hours.
sqlite3 tiny.db "UPDATE methods SET network = 'ns3' WHERE network = 'estimate'"
timed correlate dcopnet correlate tiny.db
for query in $(dcopnet list queries --json | jq -r '.queries[].name'); do
    timed "query $query" dcopnet query tiny.db "$query"
done
