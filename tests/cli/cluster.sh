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

slurm=$source_dir/scenarios/cluster/slurm.sh

# Options of `run` reach each shard as they were typed. This sbatch runs a copy of the script at once.
mkdir bin
cat >bin/sbatch <<'END'
#!/bin/sh
until [ "${2#--as-}" != "$2" ]; do echo "$1" >>sbatch.words && shift; done
cp "$1" spooled && shift
SLURM_ARRAY_TASK_ID=1 sh spooled "$@" >/dev/null
END
chmod +x bin/sbatch
plugin="./it's {1} \$(x).so"
cp "$build_dir/plugins/faulty_plugin.so" "$plugin"
printf 'instances: {family: random, agents: 4}\nalgorithms: [{name: faulty, fault: flaky}]\n' >flaky.yaml
for script in parallel slurm; do
    set -- "$source_dir/scenarios/cluster/$script.sh" flaky.yaml "$script.db" 1 --plugin "$plugin" --nice=1 --set=seeds=2
    rm -f mended
    PATH=$PWD/bin:$PATH "$@" >/dev/null
    answers "$script.db" "SELECT count(*), count(cause) FROM results" "2|2"
    touch mended
    PATH=$PWD/bin:$PATH "$@" --retry-failed >/dev/null
    answers "$script.db" "SELECT count(*), count(cause) FROM results" "2|0"
done
contains sbatch.words --nice=1
! grep -e --set sbatch.words || fail "an option of run went to sbatch"

refuses 2 "for a pattern" "$slurm" s.yaml '50%a.db' 2

# The Slurm script's two jobs, as Slurm starts them. Its memory does not replace the scenario's.
! grep -q 'DCOP_SANITIZE:BOOL=ON' "$build_dir/CMakeCache.txt" || exit 0 # which reserves terabytes
printf 'instances: {family: random, agents: 8, density: 1}\n' >roomy.yaml
{ cat roomy.yaml && echo 'memory-limit: 1K'; } >tight.yaml
printf 'instances: {family: random, agents: 20, density: 1}\n' >large.yaml
for name in roomy tight large; do
    mkdir "$name.db.shards"
    SLURM_MEM_PER_NODE=1024 SLURM_ARRAY_TASK_ID=1 "$slurm" --as-shard "$name.yaml" "$name.db" 1 >/dev/null
    : >"$name.db.shards/2.db" # as a task leaves it that is cancelled at once
    "$slurm" --as-merge "$name.db" 3 >/dev/null
done
answers roomy.db "SELECT status FROM results" optimal
answers tight.db "SELECT status FROM results" out-of-memory
answers large.db "SELECT status, cause LIKE '% 512 M%' FROM results" "out-of-memory|1"
