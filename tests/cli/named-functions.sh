#!/bin/sh
# toulbar2 and dcopnet find the same optimum for each named function, under seeded unary costs that
# pull the optimum to different tuples.
# shellcheck source=../support/check.sh
. "$(dirname "$0")/../support/check.sh"
command -v toulbar2 >/dev/null || skip "toulbar2 is absent"

# problem SEED ARITY SIZE FUNCTION
problem() {
    awk -v seed="$1" -v arity="$2" -v size="$3" -v named="$4" 'BEGIN {
        print "p", arity, size, arity + 1, 5000
        for (v = 0; v < arity; v++) { sizes = sizes " " size; scope = scope " " v }
        print sizes
        print arity, scope, -1, named
        for (v = 0; v < arity; v++) {
            print 1, v, 0, size
            for (value = 0; value < size; value++) {
                seed = (seed * 75 + 74) % 65537
                print value, seed % 97
            }
        }
    }'
}

while read -r arity size named; do
    for seed in 1 2 3 4 5 6; do
        echo "$named, seed $seed"
        problem "$seed" "$arity" "$size" "$named" >p.wcsp
        dcopnet solve p.wcsp --network ideal --json >answer.json 2>notes || fail "$(cat notes)"
        same "$(sed -n 's/^  "value": \(.*\),$/\1/p' answer.json)" \
            "$(toulbar2 p.wcsp | sed -n 's/^Optimum: \([0-9]*\) .*/\1/p')"
    done
done <<'END'
4 3 salldiff var 7
4 3 salldiff dec 7
4 3 salldiffdp var 7
4 3 walldiff quad 7
4 3 sgcc var 7 3 0 0 0 1 2 3 2 1 1
4 3 sgcc dec 7 3 0 0 0 1 2 3 2 1 1
4 3 sgcc wdec 7 3 0 0 0 2 3 1 2 3 5 7 2 1 1 11 13
4 3 sgccdp var 7 2 0 0 0 1 2 3
4 3 wgcc hard 7 2 0 0 0 1 2 3
4 3 samong var 7 3 3 2 0 2
4 3 wamong quad 3 1 1 3 4
4 3 wsum lin 5 == 7
4 3 wsum quad 2 < 2
4 3 wsum lin 5 > 6
4 3 wsum hard 9 != 4
4 3 wvarsum hard 9 <=
4 3 ssame 9 2 2 0 2 1 3
4 3 wsame lin 5
4 3 wregular 2 1 0 1 2 0 6 1 2 4 0 0 0 9 0 1 1 3 1 1 1 4 1 2 0 5
4 2 knapsack 8 2 -3 4 5
2 6 >= 3 2
2 6 > 1 4
2 6 <= -2 3
2 6 < -2 3
2 6 = 2 1
2 6 disj 3 4 20
2 6 sdisj 3 4 5 5 20 30
END
