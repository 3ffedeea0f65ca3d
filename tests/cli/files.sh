#!/bin/sh
# info, convert and generate, and files as people save them.
# shellcheck source=../support/check.sh
. "$(dirname "$0")/../support/check.sh"
cp "$source_dir"/tests/fixtures/problems/* .

# value_is WANTED FILE [OPTION]...
value_is() {
    wanted=$1
    shift
    dcopnet solve "$@" --json >answer.json 2>notes || fail "$*: $(cat notes)"
    holds answer.json ".value == $wanted"
}

# The format is told by content, whatever the encoding.
for pair in rota.xml=2.5 lamps.yaml=10.5 ring.wcsp=10 pair.adopt=4 relayed.json=6.25 wheel.col=1 \
    trio.cop2=4.5 votes.wcnf=2 four.matrix=1 kite.edges=0 pair.py_dcop=6 loop.yaml=55 \
    crews.cfn=3 rain.uai=0.980829253012; do
    file=${pair%=*}
    value_is "${pair#*=}" "$file" --colours 3
    sed 's/$/\r/' "$file" | iconv -f UTF-8 -t UTF-16 | gzip >windows
    iconv -f UTF-8 -t LATIN1 "$file" | tr '\n' '\r' >old-mac
    iconv -f UTF-8 -t UTF-16BE "$file" >unmarked
    iconv -f UTF-8 -t UTF-32 "$file" >wide
    { printf '\357\273\277\n'; cat "$file"; } >marked
    xz <"$file" >packed
    xz --format=lzma <"$file" >old-packed
    for copy in windows old-mac unmarked wide marked packed old-packed; do
        value_is "${pair#*=}" "$copy" --colours 3
    done
done
{ echo '# Позиции узлов и связи'; cat pair.adopt; } | iconv -f UTF-8 -t UTF-16LE >russian
value_is 4 russian
head -c 101 unmarked >cut-off
refuses 1 "or it is cut off" dcopnet info cut-off
head -c 60 windows >cut-off
refuses 1 "cut-off: the gzip data is cut off" dcopnet info cut-off
head -c 60 packed >cut-off
refuses 1 "cut-off: the xz data is cut off" dcopnet info cut-off
refuses 1 "needs --colours" dcopnet info wheel.col
refuses 1 "--objective cannot change" dcopnet info rota.xml --objective max
refuses 1 "absent: No such file" dcopnet info absent
value_is 15 pair.adopt --objective max

dcopnet info rota.xml --json >info.json 2>notes
holds info.json '.agents == 3 and .variables == 4 and .width == 2 and .largest_table_cells == 64'
holds info.json '.dpop_memory_bytes > 0 and .components == 1 and .edges == 5'
contains notes "placed at random"
dcopnet info rota.xml --owners each --json >info.json 2>notes
holds info.json '.agents == 4'

# Our own format keeps the layout, and the others say what they lose.
dcopnet convert rota.xml --positions rota-positions.csv --links rota-links.csv -o placed.json
holds placed.json '.agents[1] == {name: "René", x: 30.5, y: 40.25} and .links[1].ms == 1500'
dcopnet convert placed.json -o again.json
cmp placed.json again.json
dcopnet convert placed.json -o lossy.wcsp 2>warnings
for lost in "cost / 1e1" "no names" "owns a variable" "positions"; do
    contains warnings "$lost"
done
printf 'lone 1 1 1 9\n1\n1 0 4 0\n' >lone.wcsp
dcopnet convert lone.wcsp -o lone.yaml 2>warnings
contains lone.yaml "0 .. 0"
value_is 4 lone.yaml

# pyDcop needs an agent for each variable, and the owners come back from its distribution.
dcopnet convert rota.xml -o rota.yaml 2>warnings
same "$(grep -c capacity rota.yaml)" 4
dcopnet convert rota.yaml -o - | jq -c '[.variables[].agent]' >owners
same "$(cat owners)" "$(jq -c '[.variables[].agent]' placed.json)"

# FRODO's schema wants identifiers that all differ, no empty relation, and no maximalCost.
dcopnet convert lone.wcsp -o lone.xml 2>warnings
for part in '<variable name="x_0" domain="D0" agent="a_0"/>' '>4:0</relation>'; do
    contains lone.xml "$part"
done
! grep -q utilClass warnings || fail "small whole costs need no warning"
dcopnet convert rota.xml -o decimals.xml 2>warnings
contains warnings "utilClass to frodo2.solutionSpaces.AddableReal"
printf 'large 1 1 2 9000000000\n1\n1 0 2000000000 0\n1 0 2000000000 0\n' >large.wcsp
dcopnet convert large.wcsp -o large.xml 2>warnings
contains warnings "may pass 32 bits"
refuses 2 "must end in .json" dcopnet convert rota.xml -o rota.txt
refuses 2 "-o OUT" dcopnet convert rota.xml

for family in $(dcopnet list families --json | jq -r '.families[].name'); do
    dcopnet generate "$family" --seed 3 -o first.json
    dcopnet generate "$family" --seed 3 -o - | cmp - first.json
    dcopnet convert first.json -o - | cmp - first.json
    dcopnet generate "$family" --seed 4 -o - | grep -v '^ "name"' >other.json
    ! grep -v '^ "name"' first.json | cmp -s - other.json || fail "$family ignores the seed"
done
dcopnet generate random --agents 20 --density 0.3 --domain 4 -o random.xml.gz --json >made.json 2>warnings
holds made.json '.variables == 20 and .constraints == 57'
refuses 2 "the nearest known key is 'placement'" dcopnet generate random --set placment=gaussian -o x.json
refuses 1 "above the --memory-limit" dcopnet generate random --agents 500 --memory-limit 1M -o x.json
dcopnet generate random --agents 50 --memory-limit 1M -o x.json

# A name may start like a bzip2 file, and a real one is refused at any block size.
printf 'BZh91AY&SY 1 2 1 10\n2\n1 0 3 0\n' >named.wcsp
dcopnet solve named.wcsp --json >named.json
holds named.json '.value == 3'
python3 -c 'import bz2, sys; sys.stdout.buffer.write(bz2.compress(sys.stdin.buffer.read(), 1))' \
    <named.wcsp >named.wcsp.bz2
refuses 1 "only text, gzip, xz and lzma are read" dcopnet solve named.wcsp.bz2
