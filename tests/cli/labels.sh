#!/bin/sh
# A scenario's labels name its parts everywhere, are no part of a key, and never pool two parts.
# shellcheck source=../support/store.sh
. "$(dirname "$0")/../support/store.sh"

# names DB COLUMN: its values in the ranking.
names() {
    dcopnet query "$1" ranking --json | jq -r "map(.$2) | unique | join(\"|\")"
}

# write ALGORITHMS NETWORKS
write() {
    printf 'instances: {family: random, agents: 7, label: Graphs}\nseeds: 2\nalgorithms: [%s]\nnetworks: [%s]\n' "$1" "$2" >s.yaml
}

write 'dpop, {name: dsa, rounds: [2, 4]}' '{name: delay, delay-mean: 1}, {name: delay, delay-mean: 50}'
runs 12 s.yaml --db s.db
cp s.db plain.db
write '{name: dpop, label: DPOP}, {name: dsa, rounds: [2, 4], label: DSA (B)}' \
    '{name: delay, delay-mean: 1, label: LAN}, {name: delay, delay-mean: 50, label: WAN}'
runs 0 s.yaml --db s.db
same "$(names s.db algorithm)" "DPOP|DSA (B) rounds=2|DSA (B) rounds=4"
same "$(names s.db network);$(names s.db instances)" "LAN|WAN;Graphs"
dcopnet reproduce s.db "$(run_of s.db "algorithm_label = 'DPOP'")" >/dev/null
dcopnet merge plain.db s.db >/dev/null
same "$(names plain.db network)" "LAN|WAN"

# A curve goes through the values that labels name, and loses the setting on its axis.
same "$(dcopnet plot s.db --x delay-mean -o - | grep -c '^,DPOP,')" 2
same "$(dcopnet plot s.db --x rounds --by network -o - 2>/dev/null | grep -c '^WAN,DSA (B),')" 2

# A label passes to the entry's new settings, shows what --set changes, and goes with its key.
write '{name: dpop}, {name: dsa, rounds: 4, label: DSA}' '{name: delay, delay-mean: 2, label: LAN}'
runs 4 s.yaml --db s.db
same "$(names s.db network)" "LAN|WAN|delay delay-mean=1"
same "$(names s.db algorithm)" "DSA|DSA (B) rounds=2|dpop, min-fill"
runs 4 s.yaml --db s.db --set delay-mean=3
same "$(names s.db network)" "LAN|LAN delay-mean=3|WAN|delay delay-mean=1"

# Edited instances take their label with them, also in a merge, and labels may name the values of an axis.
write dsa ideal
runs 2 s.yaml --db edited.db
cp edited.db before.db
sed -i 's/label: Graphs/most-cost: 9, &/' s.yaml
runs 2 s.yaml --db edited.db
runs 2 s.yaml --db after.db
dcopnet merge before.db after.db >/dev/null
same "$(names edited.db instances)" "Graphs|random agents=7 density=0.3"
same "$(names before.db instances)" "Graphs|random agents=7 density=0.3"
echo 'instances: [{family: random, agents: 7, label: Sparse}, {family: random, agents: 7, density: 0.7, label: Dense}]' >two.yaml
runs 2 two.yaml --db two.db
same "$(dcopnet plot two.db --x density -o - | grep -c '^,"dpop, min-fill",')" 2

# Two plugins of one name keep their own labels.
for label in Old New; do
    cp "$build_dir/plugins/in_turn.so" $label.so
    printf %s $label >>$label.so
    write "{name: in-turn, label: $label}" '{name: delay, delay-mean: [1, 2]}'
    runs 4 s.yaml --db plugins.db --plugin ./$label.so
done
same "$(names plugins.db algorithm)" "New|Old"
same "$(dcopnet plot plugins.db --x delay-mean -o - | cut -d , -f 2,6 | sort -u | xargs)" "New,2 Old,2 series,n"

write 'dsa, {name: mgm, label: dsa}' ideal
runs 4 s.yaml --db clash.db
same "$(names clash.db algorithm)" "dsa|dsa (mgm)"
write '{name: dsa, label: A}, {name: mgm, label: A}' ideal
refuses 1 "s.yaml:3: two entries have the label 'A'" dcopnet run s.yaml --dry-run
write '{name: dsa, label: A}, {name: dsa, label: B}' ideal
refuses 1 "'A' and 'B' are both 'dsa'" dcopnet run s.yaml --dry-run
write '{name: dsa, label: [A, B]}' ideal
refuses 1 "s.yaml:3: 'label' needs a text" dcopnet run s.yaml --dry-run

# With two trees an algorithm needs their names, and a labelled max-degree is still the baseline.
write '{name: dpop, label: DPOP}' distance
echo 'trees: [{name: max-degree, label: Usual}, h1]' >>s.yaml
runs 4 s.yaml --db trees.db
same "$(names trees.db algorithm)" "DPOP, Usual|DPOP, h1"
dcopnet report trees.db -o trees.html --figures trees
same "$(sed 1d trees/runtime-saving-1.csv | wc -l)" 1

dcopnet query trees.db "SELECT group_concat(column1, '|') AS sorted FROM (SELECT * FROM (VALUES ('a x=10'), ('a x=9 y=1'),
    ('a x=0.25'), ('a x=1e-05'), ('a x=0.3'), ('a x=-2'), ('p-1.10'), ('p-1.9'), ('a')) ORDER BY 1 COLLATE by_number)" --json >sorted.json
holds sorted.json '.[0].sorted == "a|a x=-2|a x=1e-05|a x=0.25|a x=0.3|a x=9 y=1|a x=10|p-1.9|p-1.10"'
