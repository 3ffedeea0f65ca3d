#!/bin/sh
# The anytime figure, the report's choice of sections, and tables for LaTeX.
# shellcheck source=../support/store.sh
. "$(dirname "$0")/../support/store.sh"

cat >search.yaml <<'END'
description: Searches <here>
instances: {family: random, agents: 8, density: 0.5}
seeds: 6
algorithms: [dpop, {name: mgm, rounds: 5}, {name: dsa, rounds: 400}]
networks: {name: delay, budget-ms: 1000}
END
runs 18 search.yaml --db s.db

# A gnuplot that keeps its scripts shows what is drawn.
mkdir spy
printf '#!/bin/sh\ntee -a "%s/scripts" | "%s" "$@"\n' "$PWD" "$(command -v gnuplot)" >spy/gnuplot
chmod +x spy/gnuplot
PATH=$PWD/spy:$PATH dcopnet report s.db -o s.html --figures figures
contains s.html "Searches &#60;here&#62;"
contains s.html "<a href='#section-1'>Quality</a>"
contains s.html "Best answers on delay budget-ms=1000: "
contains s.html "<th class=n>Runtime (ms)"
! grep -qE 'predicts|Trees</h2>|Failures' s.html || fail "a section does not fit the study"
contains scripts "size 8.5cm,"

# stroke STYLE N: the points of the Nth stroke of that style. DPOP, DSA and MGM are drawn in that order.
stroke() {
    awk -v style="$1" -v wanted="$2" '/^plot/ { is_it = index($0, style) && ++seen == wanted } /^e$/ { is_it = 0 } is_it && /^[0-9]/' scripts
}
# MGM ends long before the budget, and its band is the ranking's margin.
stroke filledcurves 3 | tail -n 1 | jq -s '{x: .[0], mean: ((.[1] + .[2]) / 2), margin: ((.[2] - .[1]) / 2)}' >end.json
dcopnet query s.db ranking --json | jq '.[] | select(.algorithm == "mgm rounds=5")' >mgm.json
holds end.json ".x == 1000 and (.mean - $(jq .value mgm.json) | fabs) < 1e-4
    and (.margin - $(jq .plus_minus mgm.json) | fabs) < 1e-4"
stroke "dt (10,5)" 1 | awk 'NR > 1 && $1 != x && $2 != y { slopes++ } { x = $1; y = $2 } END { exit slopes || NR < 6 }' ||
    fail "DSA's curve has slopes"

rm scripts
PATH=$PWD/spy:$PATH dcopnet report s.db -o gap.html --relative
same "$(stroke "dt solid" 1 | tail -n 1)" "1000 0"
same "$(stroke "dt (16,5,3,5)" 1 | awk 'END { printf "%.4f", $2 }')" "$(sqlite3 s.db "SELECT printf('%.4f',
    100.0 * sum(value * (algorithm = 'mgm')) / sum(value * (algorithm = 'dpop')) - 100) FROM results")"

# DPOP ends in time on the small file alone, and one file has no solution.
dcopnet generate random --agents 2 --density 1 -o pool-small.json
dcopnet generate random --agents 12 --density 0.3 -o pool-large.json
dcopnet generate colouring --agents 2 --density 1 --domain 2 --set clash=hard -o - |
    jq '.constraints = [{scope: [.variables[0].name], costs: [null, null]}]' >pool-none.json
cat >pool.yaml <<'END'
instances: {files: [pool-*.json], name: pool}
seeds: 2
algorithms: [dpop, dsa, syncbb]
networks: {name: delay, delay: constant, delay-mean: 40, budget-ms: 300}
END
runs 18 pool.yaml --db pool.db
rm scripts
PATH=$PWD/spy:$PATH dcopnet report pool.db -o pool.html
contains scripts "label 'dsa' at"
contains scripts "label 'dpop, min-fill (50% answered)' at"
contains pool.html "pool: its 6 instances are only 3 files"
dcopnet query pool.db deadlines --json >deadlines.json
holds deadlines.json 'all(.n == 4) and any(.answered == 2) and (map(.deadline_s) | unique) == [0.1, 0.3]'
dcopnet query pool.db ranking --json >pool-ranking.json
holds pool-ranking.json '.[] | select(.algorithm == "syncbb, min-fill") | .runtime_ms == null'

dcopnet query s.db ranking --format latex >ranking.tex
contains ranking.tex '\toprule'
contains ranking.tex 'Rank & Algorithm & n & Value & previous & (ms)'
# shellcheck disable=SC2016 # these are LaTeX's dollars
grep -qE '& [0-9.]+ \$\\pm\$ [0-9.]+ &' ranking.tex || fail "no mean with its margin: $(cat ranking.tex)"
dcopnet query s.db "SELECT 'άΩ é ę ạ 中' AS name, -2e-5 AS tiny" --format latex >names.tex
contains names.tex '\ensuremath{\alpha}\ensuremath{\Omega} é {\fontencoding{T1}\selectfont ę} a {[}U+4E2D] &'
contains names.tex '-2\times10^{-5}'

printf 'instances: {family: random, agents: 6}\nseeds: 2\ntrees: [max-degree, h1]\n' >trees.yaml
runs 4 trees.yaml --db trees.db
dcopnet report trees.db -o trees.html
contains trees.html "than that of max-degree. The difference is not significant."

# Table 1 counts the packets of the run's own segments.
printf 'instances: {family: random, agents: 9, density: 0.6}\nnetworks: {name: estimate, segment-bytes: 100}\n' >one.yaml
runs 1 one.yaml --db one.db
dcopnet correlate one.db --json >sizes.json
holds sizes.json '.sizes[0] | .largest_message_packets == (.largest_message_bytes / 100 | ceil)'
