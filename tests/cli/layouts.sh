#!/bin/sh
# The corpus's files of positions and links give the places and times that its notes state, or are
# refused for the reason that they state.
# shellcheck source=../support/store.sh
. "$(dirname "$0")/../support/store.sh"
need_shared
cp "$shared_dir"/corpus/reported-2/* .
cp -f "$shared_dir"/corpus/reported-3/* .

# reads JQ-CONDITION OPTION...
reads() {
    condition=$1
    shift
    dcopnet convert chain.xml "$@" -o read.json 2>notes || fail "$*: $(cat notes)"
    holds read.json "def apart(a; b; wanted): .agents | (hypot(.[a].x - .[b].x; .[a].y - .[b].y) / wanted - 1 | fabs) < 0.01;
        $condition"
    dcopnet solve chain.xml "$@" --json >answer.json 2>notes
    holds answer.json '.value == 5'
}

places='[.agents[] | .x, .y] == [10, 20, 70, 25, 130.5, 40, 180, 95]'
for file in xy-only.txt id-x-y.txt start.ns_movements other-header.csv spare-rows.csv; do
    reads "$places" --positions "$file"
done
reads "$places and [.agents[].z // 0] == [0, 40, 1.5, 120]" --positions heights.csv
reads "$places" --positions vehicles.csv
contains notes "its later ones are left out"
reads "$places" --positions testbed-gaps.csv
contains notes "has 2 more nodes"
reads 'apart(0; 1; 100.1) and apart(1; 2; 100.1) and apart(2; 3; 141.5) and apart(0; 3; 283)' --positions lat-lon.csv
for file in vehicles-geo.csv degrees.tcl degrees-as-xy.csv; do
    refuses 1 "$file: this looks like degrees" dcopnet solve chain.xml --positions "$file"
    contains refused.err position-unit
    reads 'apart(0; 1; 103.9) and apart(1; 2; 100.1) and apart(2; 3; 144.2) and apart(0; 3; 288.5)' \
        --positions "$file" --set position-unit=deg
done
refuses 1 "may be id,x,y,z or id,time,x,y" dcopnet solve chain.xml --positions node-time-x-y.dat
refuses 1 "export those of BonnMotion or SUMO for ns-2" dcopnet solve chain.xml --positions walk.movements
refuses 1 "is XML; positions are read from" dcopnet solve chain.xml --positions motes.csc
refuses 1 "the file has 3 nodes for 4 agents" dcopnet solve chain.xml --positions too-few.tcl

times='[.links[] | .a, .b, .ms] == ["a0", "a1", 12, "a1", "a2", 7.5, "a2", "a3", 30]'
reads "$times" --links source-target.csv
reads "$times" --links seconds-in-comment.txt
reads "$times and $places" --positions motes-from-1.txt --links links-with-gateway.csv
reads "$times" --links link-log.csv
contains notes "half of the round trip"
reads "$times" --links both-ways.csv
contains notes "their mean counts"
refuses 1 "a link needs a time, and nothing shows that 'pdr'" dcopnet solve chain.xml --links delivery.csv

dcopnet solve chain.xml --positions morning.tcl --network ns3 --set routing=aodv --set mobility=file --json >answer.json 2>notes
holds answer.json '.value == 5'
contains notes "no node moved"
! grep -q "only with mobility=file" notes || fail "mobility=file is set: $(cat notes)"
dcopnet solve chain.xml --positions start.ns_movements >answer.txt 2>notes
contains notes "mobility=file"

refuses 1 position-unit dcopnet run quiet-campaign.yaml --db quiet.db
same "$(grep -c "looks like degrees" refused.err)" 1
runs 3 quiet-campaign.yaml --set position-unit=deg --db quiet.db
answers quiet.db "SELECT DISTINCT value = 5 FROM results" 1
