#!/bin/sh
# Scenarios into the database, and out again.
# shellcheck source=../support/store.sh
. "$(dirname "$0")/../support/store.sh"

cat >s.yaml <<'END'
instances: {family: random, agents: [6, 8], density: 0.4}
seeds: 3
trees: [max-degree, h1]
networks: [distance, ns3]
END
dcopnet run s.yaml --db a.db --dry-run --json >plan.json
holds plan.json '.to_run == 24 and (.plan | length) == 8'
[ ! -e a.db ] || fail "a dry run made the database"
runs 24 s.yaml --db a.db --jobs 1
runs 24 s.yaml --db b.db --jobs 3
same_rows a.db b.db
answers a.db "SELECT count(*), count(actual_ms), count(DISTINCT solve_id), count(ns3_version) FROM results" "24|12|12|12"
answers a.db "SELECT count(*) FROM results WHERE network = 'distance' AND runtime_ms = simulated_ms" 12
answers a.db "SELECT count(*) FROM agent_times" $((6 * (6 + 8) * 2))
runs 0 s.yaml --db a.db

# Pearson's r again, from its definition.
dcopnet correlate a.db --format json >tables.json
wanted=$(sqlite3 a.db "SELECT (avg(x * y) - avg(x) * avg(y)) / sqrt((avg(x * x) - avg(x) * avg(x)) * (avg(y * y) - avg(y) * avg(y)))
    FROM (SELECT depth_ms AS x, actual_ms AS y FROM results WHERE tree = 'h1' AND network = 'ns3')")
holds tables.json "[.correlations[] | select(.pair == \"depth ~ actual\" and (.method | test(\"h1\")))]
    | length == 1 and .[0].n == 6 and .[0].left_out == 0 and (.[0].pearson - $wanted | fabs) < 1e-9"
answers a.db "SELECT count(*) FROM correlations" "$(jq '.correlations | length' tables.json)"
wanted=$(sqlite3 a.db "SELECT 100 - 100 * sum(depth_ms * (tree = 'h1')) / sum(depth_ms * (tree <> 'h1')) FROM results WHERE agents = 8")
dcopnet query a.db savings --json >savings.json
holds savings.json "[.[] | select(.tree == \"h1\" and (.instances | test(\"agents=8\"))) | .depth_saving - $wanted | fabs] | max < 1e-9 and length == 2"
# To the last bit, no statistic depends on the order of the rows.
statistics() {
    dcopnet query a.db --format csv "WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c LIMIT 999)
        SELECT correlation(x, y), saving(x, y), printf('%!.17g %!.17g', margin(y), t_test(y - x))
        FROM (SELECT 1 + i % 7 / 3.0 AS x, 2 + sin(i) AS y FROM c ORDER BY i $1 LIMIT 999)"
}
same "$(statistics ASC)" "$(statistics DESC)"
for query in $(dcopnet list queries --json | jq -r '.queries[].name'); do
    dcopnet query a.db "$query" --json | jq -e 'type == "array"' >/dev/null
done
python3 "$source_dir/analysis/examples/read_results.py" a.db >means
contains means "h1: $(sqlite3 a.db "SELECT printf('%.1f', avg(actual_ms)) FROM results WHERE tree = 'h1'") ms"

# Every saved query and every table of the report counts warnings, and owns up to mixed versions.
sed 's/ns3]/ns3, estimate]/' s.yaml >grown.yaml
cp b.db doubtful.db
runs 12 grown.yaml --db doubtful.db
printf 'instances: {family: random, agents: 4, density: 1, redraw: 1}\nalgorithms: amdls\n' >changing.yaml
runs 1 changing.yaml --db doubtful.db
sqlite3 doubtful.db "UPDATE instances SET notes = json_array(name);
    UPDATE timings SET warning = 'doubt', ns3_version = '3.1'
    WHERE id = (SELECT run FROM results WHERE network = 'ns3' AND tree = 'h1' AND agents = 6 AND seed = 1);
    UPDATE timings SET warning = 'doubt' WHERE id IN (SELECT run FROM results WHERE changing);
    UPDATE timings SET warning = 'doubt', cause = 'failed'
    WHERE id = (SELECT run FROM results WHERE network = 'distance' AND tree = 'max-degree' AND agents = 8 AND seed = 1)"
for query in $(dcopnet list queries --json | jq -r '.queries[].name'); do
    refuses 0 "mix versions 3.1 and" dcopnet query doubtful.db "$query" --json
    holds refused.out 'map(.warned) | min >= 0 and max == 1'
done
dcopnet report doubtful.db -o doubtful.html --figures doubtful 2>/dev/null
contains doubtful.html "; 1 warned"
for table in doubtful/*.md; do
    grep -qE '\| *(warned|warning) *\|' "$table" || fail "$table counts no warnings"
    contains "$table" "mix versions 3.1 and"
done

# A row's command gives that row again.
row="FROM results WHERE network = 'ns3' AND tree = 'h1' AND seed = 2 AND agents = 8"
echo mine >problem.json
sh -c "$(sqlite3 a.db "SELECT command $row") --json" >again.json
same "$(cat problem.json)" mine
answers a.db "SELECT value, actual_ms $row" "$(jq -r '"\(.value)|\(.runtime_ms)"' again.json)"

dcopnet query a.db "SELECT '--seed !\`' AS x" --format latex >table.tex
contains table.tex '-{}-seed !\textasciigrave{}'

# The report's command gives the campaign again, with the runs that its limits ended.
runs 8 s.yaml --db limited.db --set seeds=1 --memory-limit 1K --time-limit 1m
answers limited.db "SELECT count(cause) FROM results" 8
sh -c "$(sqlite3 limited.db "SELECT command FROM scenarios")" >/dev/null
same_rows results.db limited.db

# Growing a scenario does only the new work. A new network replays the stored traces.
sqlite3 a.db "SELECT * FROM planning_times" >before
runs 12 grown.yaml --db a.db
sqlite3 a.db "SELECT * FROM planning_times" | cmp - before
runs 12 grown.yaml --db a.db --set seeds=4
runs 48 grown.yaml --db c.db --set seeds=4
same_rows a.db c.db

# Each instance counts once, whatever other networks, scenarios and baselines the database has.
dcopnet query a.db planning --json >planning.json
holds planning.json 'length == 4 and all(.n == 4)'
sed 's/distance, ns3/ideal, distance, estimate/' s.yaml >offline.yaml
runs 12 offline.yaml --db a.db
dcopnet correlate a.db --scenario offline --json >tables.json
holds tables.json '.correlations | length == 2 and all(.n == 6 and (.method | endswith("distance")))'
cat >trees.yaml <<'END'
instances: {family: random, agents: 6}
seeds: 3
algorithms: [none, dpop]
trees: [max-degree, fastest]
networks: [distance, estimate]
END
runs 21 trees.yaml --db trees.db
dcopnet query trees.db savings --json >savings.json
holds savings.json 'map(select(.on == null) | .tree) == ["max-degree", "fastest for distance", "fastest for estimate"]'
runs 12 trees.yaml --db trees.db --set distributed=on
dcopnet query trees.db savings --json >savings.json
holds savings.json 'length == 11 and all(.n == 3)'

printf 'instances: [{family: random}, {family: random, seed-offset: 10}]\nseeds: [2, 4..5]\n' >offset.yaml
runs 6 offset.yaml --db offset.db
answers offset.db "SELECT group_concat(seed) FROM (SELECT seed FROM results ORDER BY 1)" 2,4,5,12,14,15

# Shards merge to the single run, any number of times.
for shard in 1 2 3; do
    dcopnet run s.yaml --db "shard$shard.db" --shard "$shard/3" >/dev/null
done
dcopnet merge merged.db shard?.db >/dev/null
dcopnet merge merged.db shard?.db --json >merge.json
holds merge.json 'all(.shards[]; .added == 0 and .conflicts == 0)'
same_rows merged.db b.db
"$source_dir/scenarios/cluster/parallel.sh" s.yaml "parallel {}.db" 3 >/dev/null
same_rows "parallel {}.db" b.db
sqlite3 shard1.db "UPDATE timings SET runtime_ms = 1 WHERE rowid = 1"
refuses 1 "1 runs conflict" dcopnet merge merged.db shard1.db
same_rows merged.db b.db

# Files, with a name that must stay text everywhere. A changed file is a new instance.
mkdir 'in [put]'
name="=x'\"<i>\`touch pwned\`\$(touch pwned).json"
dcopnet generate random --agents 6 -o "in [put]/$name"
printf 'instances: {files: "*.json"}\ntrees: [max-degree, h1]\nseeds: 3\n' >'in [put]/files.yaml'
runs 6 'in [put]/files.yaml' --db f.db
dcopnet generate random --agents 7 -o "in [put]/$name"
runs 6 'in [put]/files.yaml' --db f.db
answers f.db "SELECT agents, outdated, count(*) FROM results GROUP BY 1" "$(printf '6|1|6\n7|0|6')"
sh -c "$(dcopnet query f.db reproduce --json | jq -r '.[0].command')" >/dev/null
dcopnet report f.db -o report.html --figures figures
contains figures/depth-saving-1.svg "=x'\"&lt;i&gt;\`touch pwned\`\$(touch pwned).json"
python3 -c 'import sys, xml.etree.ElementTree as T; [T.parse(f) for f in sys.argv[1:]]' figures/*.svg
contains figures/summary.csv "\"'=x"
contains report.html "&#60;i&#62;"
same "$(head -c 4 figures/depth-saving-1.pdf)" %PDF
[ ! -e pwned ] || fail "a file's name was run as a command"
! grep -qE '<i>|(src|href)="[^d]' report.html || fail "the report has markup from a name, or needs another file"

# Points that lie close together still get two numbers on their axis.
cp b.db close.db
sqlite3 close.db "UPDATE solves SET depth_ms = 245 + rowid"
dcopnet report close.db -o close.html --figures close
contains close/depth-actual-1.svg ">248<"
contains close/depth-actual-1.svg ">256<"

# Names that cannot be printed as they are: one in Latin-1, and one with a tab.
mkdir odd
dcopnet generate random --agents 6 -o "odd/$(printf 'caf\351').json"
dcopnet generate random --agents 7 -o "odd/$(printf 'a\t%%s\\b').json"
printf 'instances: {files: "*.json"}\ntrees: [max-degree, h1]\n' >"odd/$(printf '\351').yaml"
runs 4 odd/*.yaml --db odd.db
answers odd.db "SELECT name, instance FROM scenarios, results WHERE agents = 6 LIMIT 1" "é|café.json seed=1"
dcopnet query odd.db "SELECT command || ' --json' FROM results WHERE tree = 'h1' ORDER BY agents" | sed 1d | sh >again.json
same "$(jq -cs 'map(.assignment | length)' again.json)" "[6,7]"
dcopnet report odd.db -o odd/report.html --figures odd
python3 -c 'import sys, xml.etree.ElementTree as T; [T.parse(f) for f in sys.argv[1:]]' odd/*.svg

# A file of the same name in another folder is no new version. A change outdates every seed.
for density in 0.4 0.6; do
    mkdir "p$density"
    dcopnet generate random --agents 6 --density "$density" -o "p$density/p.json"
    printf 'instances: {files: p.json}\nseeds: 3\n' >"p$density/p$density.yaml"
    runs 3 "p$density/p$density.yaml" --db folders.db
done
answers folders.db "SELECT group_concat(name) FROM (SELECT name FROM scenarios ORDER BY 1)" p0.4,p0.6
answers folders.db "SELECT count(*), sum(outdated) FROM results" "6|0"
mv p0.4 moved
dcopnet generate random --agents 5 -o moved/p.json
runs 1 moved/p0.4.yaml --db folders.db --set seeds=1
answers folders.db "SELECT count(*), min(density), max(density) FROM results WHERE outdated" "3|0.4|0.4"
mv p0.6 elsewhere
runs 0 elsewhere/p0.6.yaml --db folders.db
sh -c "$(sqlite3 folders.db "SELECT command FROM results WHERE density = 0.6 AND seed = 1")" >/dev/null

# Only questions are answered.
cp b.db untouched.db
refuses 1 read-only dcopnet query b.db "DELETE FROM timings"
refuses 1 read-only dcopnet query b.db "VACUUM INTO 'copy.db'"
refuses 1 "not authorized" dcopnet query b.db "ATTACH 'other.db' AS other"
refuses 1 "exactly one" dcopnet query b.db "SELECT 1; SELECT 2"
refuses 2 "nearest known saved query is 'savings'" dcopnet query b.db saving
refuses 2 "would overwrite a database" dcopnet report b.db -o b.db
refuses 2 "would overwrite a database" dcopnet report a.db -o b.db
cmp b.db untouched.db

# faulty TEXT SCENARIO
faulty() {
    printf '%b\n' "$2" >bad.yaml
    refuses 1 "$1" dcopnet run bad.yaml --db bad.db
}
faulty "bad.yaml:2: unknown key 'netwroks'; the nearest known key is 'networks'" 'instances: {family: random}\nnetwroks: [ns3]'
faulty "bad.yaml:3: 'agnets' is not a setting here; the nearest known key is 'agents'" 'instances:\n- family: random\n  agnets: 5'
faulty "bad.yaml:3: density must be a number from 0 to 1" 'instances:\n- family: random\n  density: [0.5, 5]'
faulty "bad.yaml:2: unknown tree 'h10'" 'instances: {family: random}\ntrees: [h1, h10]'
faulty "bad.yaml:2: 'rts-cts' is not a setting here" 'instances: {family: random}\nsettings: {rts-cts: off}'
faulty "bad.yaml:1: no file matches 'none/*.xml'" 'instances: {files: none/*.xml}'
faulty "bad.yaml:2: 'seeds' takes" 'instances: {family: random}\nseeds: 5..2'
faulty "'instances' is missing" 'seeds: 1'
[ ! -e bad.db ] || fail "a faulty scenario made the database"
