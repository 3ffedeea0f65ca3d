#!/bin/sh
# The points of `dcopnet plot` against pandas, what its figures look like, and what it refuses.
# shellcheck source=../support/store.sh
. "$(dirname "$0")/../support/store.sh"
/usr/bin/python3 -c 'import pandas, scipy' 2>/dev/null || skip "Debian's pandas or SciPy is absent"

# Under the longer delays the budget stops some of DPOP's runs, and `ideal` has neither setting.
cat >sweep.yaml <<'END'
instances: {family: random, agents: [5, 7], density: 0.6, domain: 4}
seeds: 4
algorithms: [dpop, {name: async-dsa, label: "Async <DSA> & 100%'s", rounds: [5, 20]}]
networks: [{name: delay, delay-mean: [0, 8, 40], loss: [0, 0.05]}, ideal]
settings: {budget-ms: 400}
END
runs 168 sweep.yaml --db s.db
/usr/bin/python3 -B "$source_dir/tests/python/test_plots.py" s.db

refuses 2 "the nearest known column or setting is 'delay-mean'" dcopnet plot s.db --x delay-maen -o a.pdf
refuses 2 "no such column: " dcopnet plot s.db --where '"delay-maen" > 1' -o a.pdf
contains refused.err delay-maen
refuses 2 "one statement" dcopnet plot s.db --where '1); SELECT (1' -o a.pdf
refuses 1 "no run has loss = 0.5" dcopnet plot s.db --where 'loss = 0.5' -o a.pdf
refuses 2 "status is no number" dcopnet plot s.db --x loss --y status -o a.pdf
refuses 1 "no run has both loss and actual_ms" dcopnet plot s.db --x loss --y actual_ms -o a.pdf
refuses 2 "no curve 'mgm'; this figure has " dcopnet plot s.db --curve dpop,mgm -o a.pdf
refuses 2 "the lower end first" dcopnet plot s.db --y-range 5:1 -o a.pdf
refuses 2 "must be above 0" dcopnet plot s.db --log-x --x-range 0:10 -o a.pdf
refuses 2 "ends in .pdf, .svg or .csv" dcopnet plot s.db -o a.png
refuses 2 "panels, and the most is 24" dcopnet plot s.db --x loss --by bytes -o a.pdf
echo "my,own" >a.csv
refuses 2 "would overwrite a.csv" dcopnet plot s.db -o a.pdf
same "$(cat a.csv)" "my,own"
[ ! -e a.pdf ] || fail "a refused figure was written"

# The report draws each sweep unasked, with the same points. Drawing them all would only take time.
mkdir blind
ln -s /bin/true blind/gnuplot
PATH=$PWD/blind:$PATH dcopnet report s.db -o s.html --figures figures --where 'agents = 7'
contains s.html "Quality against delay-mean: random agents=7 density=0.6 domain=4; delay budget-ms=400"
same "$(cd figures && echo value-*.csv runtime-*.csv)" \
    "value-delay-mean-1.csv value-loss-1.csv value-rounds-1.csv runtime-delay-mean-1.csv runtime-loss-1.csv runtime-rounds-1.csv"
dcopnet plot s.db --x delay_mean --y runtime_ms --by loss --where 'agents = 7' -o - 2>/dev/null |
    cmp - figures/runtime-delay-mean-1.csv

# Problems of other settings are never one point, though they may have as many variables.
printf 'instances: {family: meetings, agents: [4, 12], meetings: 3, domain: 3}\nseeds: 3\n' >meetings.yaml
runs 6 meetings.yaml --db meetings.db
sqlite3 meetings.db "UPDATE instances SET variables = 8"
same "$(dcopnet plot meetings.db --x variables -o - | grep -c ',8,[^,]*,[^,]*,3,0,')" 2

# A setting may have the name of a column, or of the anytime curves' axis. Infeasible problems are counted.
sqlite3 meetings.db "UPDATE instances SET settings = json_set(settings, '$.bytes', agents, '$.time', agents);
    UPDATE solves SET status = 'infeasible', value = NULL, best_seen = NULL WHERE rowid = 1"
PATH=$PWD/blind:$PATH dcopnet report meetings.db -o meetings.html --figures meetings
dcopnet plot meetings.db --x bytes_setting -o bytes.csv 2>bytes.err
contains bytes.err "1 runs are left out, since their problems are proved infeasible"
same "$(awk -F , 'NR > 1 { printf "%s ", $(NF - 8) }' bytes.csv)" "4 12 "

# One problem gets findings, and nothing is correlated over its placements.
dcopnet generate random --agents 6 -o p.json
printf 'instances: {files: p.json}\nseeds: 5\ntrees: [max-degree, h1]\n' >one.yaml
runs 10 one.yaml --db one.db
dcopnet report one.db -o one.html --figures one
optimum=$(dcopnet solve p.json --json | jq .value)
contains one.html "Its optimum is $optimum."
contains one.html "dpop, h1 gives $optimum in $(sqlite3 one.db "SELECT printf('%.3g', avg(runtime_ms)) FROM results WHERE tree = 'h1'") ms"
[ ! -e one/depth-simulated-1.pdf ] || fail "one problem has correlation plots"
