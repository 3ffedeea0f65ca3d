#!/bin/sh
# A database stands alone: it gives each run again, and knows when an input has changed.
# shellcheck source=../support/store.sh
. "$(dirname "$0")/../support/store.sh"
problems=$source_dir/tests/fixtures/problems
mkdir scratch
export TMPDIR="$PWD/scratch"

# all_repeat DB [OPTION]...
all_repeat() {
    database=$1
    shift
    for run in $(sqlite3 "$database" "SELECT run FROM results"); do
        dcopnet reproduce "$database" "$run" --json "$@" >again.json 2>again.err || fail "$(cat again.json again.err)"
        holds again.json '.same and .figures > 0'
    done
}

mkdir study
cp "$problems/rota.xml" "$problems/rota-links.csv" study
sed s/1200/120/ "$problems/rota-positions.csv" | tee near.csv >study/rota-positions.csv
gzip -c "$problems/lamps.yaml" >"study/it's.gz"
cp study/rota.xml study/twin.xml
cat >study/s.yaml <<'END'
instances:
  - {files: [rota.xml, twin.xml], positions: rota-positions.csv}
  - {files: rota.xml, links: rota-links.csv}
  - {files: "it's.gz"}
  - {family: geometric, agents: 6}
algorithms: [none, dpop, {name: dsa, rounds: 3, move-chance: 0.123456789012345678}, {name: adopt, budget-nclos: 9}]
networks: [{name: delay, loss: 0.1}, {name: ns3, pcap: frames.pcap}]
END
dcopnet run study/s.yaml --db s.db --jobs 1 >/dev/null 2>&1
answers s.db "SELECT count(DISTINCT status) >= 5 FROM results" 1
answers s.db "SELECT count(*), sum(length(data)) < sum(size) FROM files" "5|1"
dcopnet merge merged.db s.db >/dev/null

# A row's command gives that row or none, and the database gives it in any case.
row="algorithm = 'dpop' AND network = 'ns3' AND instance LIKE 'rota.xml pos%'"
command=$(sqlite3 s.db "SELECT command FROM results WHERE $row")
sh -c "$command" >/dev/null 2>&1
echo >>study/rota-positions.csv
refuses 1 "rota-positions.csv: it has changed" sh -c "$command"
mv study moved
refuses 1 "dcopnet reproduce DB RUN" sh -c "$command"
rm frames.pcap
all_repeat merged.db
[ ! -e frames.pcap ] || fail "a stored setting has written a file"
same "$(ls scratch)" ""

run=$(run_of s.db "$row")
dcopnet reproduce s.db "$(echo "$run" | cut -c 1-8)" -o files >/dev/null
cmp files/problem/rota.xml "$problems/rota.xml"
cmp files/positions/rota-positions.csv near.csv
cmp files/scenario/scenario.yaml moved/s.yaml
refuses 1 files dcopnet reproduce s.db "$run" -o files
refuses 1 "no run has the id 'x'" dcopnet reproduce s.db x
refuses 1 "several runs" dcopnet reproduce s.db ""

# spoiled SQL TEXT: the run does not repeat, and says why.
spoiled() {
    cp s.db spoiled.db
    sqlite3 spoiled.db "$1"
    refuses 1 "" dcopnet reproduce spoiled.db "$run"
    cat refused.out refused.err >said
    contains said "$2"
}
spoiled "UPDATE timings SET runtime_ms = runtime_ms + 1e-6" runtime_ms
spoiled "UPDATE solves SET nccc = NULL" nccc
spoiled "UPDATE phases SET bytes = 1" "phase util: bytes"
spoiled "UPDATE assignments SET assignment = '{}'" "assignment of"
spoiled "DELETE FROM node_metrics" energy_j
spoiled "UPDATE files SET data = zeroblob(size)" "copy is damaged"
spoiled "UPDATE inputs SET name = '../../../escaped' WHERE role = 'problem'" "unsafe name"
[ ! -e escaped ] || fail "a file was written outside its folder"

# Of a very large file only the hash is kept, so it must still be where it was.
{ cat "$problems/wheel.col" && yes c | head -c 34000000; } >large.col
printf 'instances: {files: large.col, colours: 3}\n' >large.yaml
refuses 0 "keeps no copy of a file over 32 MiB" dcopnet run large.yaml --db large.db
all_repeat large.db
rm large.col
refuses 1 "too large for the database to keep" dcopnet reproduce large.db "$(run_of large.db true)"

# A stored plugin is code. Two of one name, from different folders, stay apart.
printf 'instances: {family: random, agents: 4}\nalgorithms: in-turn\n' >plugin.yaml
for folder in one other; do
    mkdir $folder
    { cat "$build_dir/plugins/in_turn.so" && echo $folder; } >$folder/mine.so
    runs 1 plugin.yaml --db plugin.db --plugin $folder/mine.so
done
answers plugin.db "SELECT count(DISTINCT algorithm_label), sum(algorithm_label LIKE '%/one/mine.so)') FROM selected" "2|1"
rm -r one other
refuses 2 "--run-stored-code" dcopnet reproduce plugin.db "$(run_of plugin.db true)"
all_repeat plugin.db --run-stored-code

# Another file of hosts is another network. This one host has every node.
printf 'instances: {family: random, agents: 4}\nnetworks: {name: sockets, hosts: shelf}\n' >hosts.yaml
net=127.$(($$ / 250 % 250 + 1)).$(($$ % 250 + 1))
for host in 11 12; do
    echo "$net.$host" >shelf
    runs 1 hosts.yaml --db hosts.db
done
holds run.json '.outdated == 1'
answers hosts.db "SELECT count(*), sum(outdated), count(cause) FROM results" "2|1|0"
refuses 1 "among real hosts" dcopnet reproduce hosts.db "$(run_of hosts.db true)"

! grep -q 'DCOP_SANITIZE:BOOL=ON' "$build_dir/CMakeCache.txt" || exit 0 # which Python cannot load
export DCOPNET_PYTHON=/usr/bin/python3
# The value is the sum of three modules: one imported at once, one by that, and one only in a step.
mkdir -p mine/parts library
cat >mine/fixed.py <<'END'
import json, os, sys
from dcopnet import Algorithm
sys.path.insert(0, os.environ["LIBRARY"])
import first


class Fixed(Algorithm):
    name = "fixed"

    def start(self):
        from parts.late import VALUE
        self.assign(json.loads(str(first.VALUE + VALUE)))
END
printf 'from second import VALUE\n' >mine/first.py
printf 'from .inner import VALUE\n' >mine/parts/late.py
echo 'VALUE = 0' | tee library/second.py mine/parts/inner.py >mine/unused.py
printf 'instances: {family: random, agents: 4}\nalgorithms: fixed\n' >fixed.yaml
export LIBRARY="$PWD/library"
set -- fixed.yaml --db fixed.db --plugin mine/fixed.py
runs 1 "$@"
echo 'VALUE = 1' >mine/unused.py
runs 0 "$@"
command=$(sqlite3 fixed.db "SELECT command FROM results")
for module in library/second.py mine/parts/inner.py; do
    echo 'VALUE = 1' >$module
    runs 1 "$@"
    holds run.json '.outdated == 1'
done
refuses 1 "it has changed" sh -c "$command"
answers fixed.db "SELECT assignment ->> 'x0', outdated FROM results ORDER BY 1" "$(printf '0|1\n1|1\n2|0')"
rm -r mine
all_repeat fixed.db --run-stored-code
