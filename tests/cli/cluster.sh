#!/bin/sh
# A merged database follows its scenario and its files, as that of a single run does.
# shellcheck source=../support/store.sh
. "$(dirname "$0")/../support/store.sh"

# agrees SHARDS WANTED: both ways give the same rows, of which the scenario selects those wanted.
agrees() {
    dcopnet run s.yaml --db single.db --jobs 1 >/dev/null
    "$source_dir/scenarios/cluster/parallel.sh" s.yaml merged.db "$1" --jobs 1 >/dev/null
    same_rows merged.db single.db
    answers merged.db "SELECT yaml FROM scenarios" "$(cat s.yaml)"
    dcopnet query merged.db --scenario s --json \
        "SELECT count(*) || ' ' || max(agents) || ' ' || min(tree) AS x FROM selected" >selected.json
    same "$(jq -r '.[0].x' selected.json)" "$2"
}

problem() {
    dcopnet generate random --agents "$1" --density 0.5 -o p.json
}

problem 6
printf 'instances: {files: p.json}\nseeds: 4\ntrees: [h1, h2]\n' >s.yaml
agrees 3 "8 6 h1"
printf 'instances: {files: p.json}\nseeds: 4\ntrees: [h2, h3]\n' >s.yaml
agrees 3 "8 6 h2"
problem 7
agrees 3 "8 7 h2"
problem 6
agrees 3 "8 6 h2"
problem 8
rm -r merged.db.shards
agrees 3 "8 8 h2"
problem 9
agrees 2 "8 9 h2"

# A plugin is built again, and then put back. No shard sees both versions.
printf 'instances: {family: random, agents: 4}\nalgorithms: in-turn\n' >plugin.yaml
for version in 1 2; do
    { cat "$build_dir/plugins/in_turn.so" && echo "$version"; } >plugin.so
    runs 1 plugin.yaml --db "version$version.db" --plugin ./plugin.so
done
for version in 1 2 1; do
    dcopnet merge plugins.db "version$version.db" >/dev/null
    answers plugins.db "SELECT run FROM results WHERE NOT outdated" \
        "$(sqlite3 "version$version.db" "SELECT run FROM results")"
done
