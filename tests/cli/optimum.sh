#!/bin/sh
# The campaign finds each optimum that its runs leave unproved, once.
# shellcheck source=../support/store.sh
. "$(dirname "$0")/../support/store.sh"

# Every seed of a file has the optimum that one seed has proved, so nothing is searched for.
dcopnet generate colouring --agents 16 --set clash=table -o p.json
printf 'instances: {files: p.json}\n' >proof.yaml
printf 'instances: {files: p.json}\nseeds: 20\nalgorithms: dsa\n' >search.yaml
runs 1 proof.yaml --db shared.db
runs 20 search.yaml --db shared.db
optimum=$(dcopnet solve p.json --json | jq .value)
answers shared.db "SELECT count(*), sum(optimum = $optimum), (SELECT count(*) FROM optimum_searches) FROM results" "21|21|0"
dcopnet query shared.db deadlines --at 100 --json >gaps.json
holds gaps.json '.[] | select(.algorithm == "dsa") | .gap_percent * 10 | round == 63'

# Without that run there is one search, also for a copy under another name, and also among shards.
cp p.json copy.json
printf 'instances: {files: [p.json, copy.json]}\nseeds: 5\nalgorithms: [dsa, mgm]\n' >copies.yaml
runs 20 copies.yaml --db alone.db
holds run.json '.optima_found == 1'
answers alone.db "SELECT solver, value, (SELECT sum(optimum = $optimum) FROM results) FROM optimum_searches" "dpop|$optimum|20"
runs 0 copies.yaml --db alone.db
holds run.json '.optima_found == 0'
for shard in 1 2 3; do
    dcopnet run copies.yaml --db "shard$shard.db" --shard "$shard/3" >/dev/null
done
dcopnet merge merged.db shard?.db >/dev/null
same_rows merged.db alone.db

# A dry run and a bare tree seek no answer.
printf 'instances: {files: p.json}\nalgorithms: [none, {name: dpop, dry-run: on}]\n' >dry.yaml
runs 2 dry.yaml --db dry.db
answers dry.db "SELECT count(*) FROM optimum_searches" 0

# The second problem is too wide for DPOP. Without toulbar2, its distances stay apart from true gaps.
cat >wide.yaml <<'END'
instances: [{family: random, agents: 8, name: all}, {family: random, agents: 26, density: 0.7, name: all}]
seeds: 2
algorithms: [{name: dsa, rounds: 1}, mgm]
END
refuses 0 "installing toulbar2" env PATH="$build_dir/bin" dcopnet run wide.yaml --db wide.db
answers wide.db "SELECT agents, count(optimum), count(best_known) FROM results GROUP BY 1" "$(printf '8|4|4\n26|0|4')"
dcopnet query wide.db deadlines --at 100 --json >gaps.json
for kind in "gap_percent 8" "above_best_known_percent 26"; do
    wanted=$(sqlite3 wide.db "SELECT 100.0 * sum(value) / sum(best_known) - 100 FROM results
        WHERE algorithm = 'dsa' AND agents = ${kind#* }")
    holds gaps.json ".[1] | .optima_known == 2 and (.${kind% *} - $wanted | fabs) < 1e-9"
done
dcopnet report wide.db -o wide.html --at 100 --relative --figures figures
contains figures/quality-time-gap-1.svg "distance from the optimum (%)"
contains figures/quality-time-gap-2.svg "above the best known (%)"
contains wide.html "<th class=n>Above the best known (%)"
refuses 1 "'optimum-effort' takes a factor" dcopnet run wide.yaml --db wide.db --set optimum-effort=much
dcopnet run wide.yaml --db none.db --set optimum-effort=0 >/dev/null
answers none.db "SELECT count(optimum) FROM results" 0

command -v toulbar2 >/dev/null || skip "toulbar2 is absent"
# A search is made again when it has more to go on: toulbar2, and then more effort.
sed -i 's/seeds: 2/seeds: 1/' wide.yaml
dcopnet run wide.yaml --db effort.db --set optimum-effort=0.003 >/dev/null 2>&1
stopped="SELECT solver, status, value > 0 FROM optimum_searches WHERE solver = 'toulbar2'"
answers effort.db "$stopped" "toulbar2|stopped|1"
dcopnet generate random --agents 26 --density 0.7 -o wide.wcsp 2>/dev/null
optimum=$(toulbar2 wide.wcsp | sed -n 's/^Optimum: \([0-9]*\) .*/\1/p')
for database in effort.db wide.db; do
    runs 0 wide.yaml --db "$database"
    answers "$database" "SELECT DISTINCT optimum FROM results WHERE agents = 26 AND seed = 1" "$optimum"
done
