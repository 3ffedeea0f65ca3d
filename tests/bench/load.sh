#!/bin/sh
# CPU time and memory to read about 100 MB in each format, and to generate a large problem.
# shellcheck source=../support/check.sh
. "$(dirname "$0")/../support/check.sh"

# measure LABEL COMMAND...
measure() {
    label=$1
    shift
    env time -o usage -f '%U %S %M' "$@" 2>notes || grep -q 'no-such-file' notes || fail "$(cat notes)"
    tail -n 1 usage |
        awk -v label="$label" '{ printf "%-36s %5.2f s %5.0f MB\n", label, $1 + $2, $3 / 1024 }'
}

# The run ends at the missing file of positions, once the whole problem has been read.
read_file() {
    measure "read $1, $(($(wc -c <"$1") / 1000000)) MB" dcopnet info "$@" --positions no-such-file
    rm "$1"
}

measure "generate 100,000 agents of degree 6" \
    dcopnet generate random --agents 100000 --set degree=6 -o /dev/null

for pair in json=90000 xml=35000 yaml=21000 wcsp=48000; do
    dcopnet generate random --agents "${pair#*=}" --domain 10 --set degree=6 -o "big.${pair%=*}" 2>notes
    read_file "big.${pair%=*}"
done

awk 'BEGIN {
    print "AGENT 1"
    for (v = 0; v <= 110000; v++) print "VARIABLE", v, 1, 10
    for (v = 0; v < 110000; v++) {
        print "CONSTRAINT", v, v + 1
        for (cell = 0; cell < 100; cell++) print "F", int(cell / 10), cell % 10, (v + cell) % 100
    }
}' >big.adopt
read_file big.adopt

awk 'BEGIN {
    print "p edge 100000 7000000"
    for (e = 0; e < 7000000; e++) print "e", int(rand() * 100000) + 1, int(rand() * 100000) + 1
}' >big.col
read_file big.col --colours 3
