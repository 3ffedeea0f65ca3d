#!/bin/sh
# The bounds, and the guarantee of a converged run.
# shellcheck source=../support/check.sh
. "$(dirname "$0")/../support/check.sh"

# On a complete graph both of the general bounds are known, and 1-distance is global.
dcopnet generate random --agents 8 --density 1 --set objective=max -o complete.json
dcopnet bound complete.json --k-size 3 --json >bound.json
holds bound.json '(.bound - 2 / 12 | fabs) < 1e-6 and (.general_bound - 2 / 12 | fabs) < 1e-9'
dcopnet bound complete.json --t-distance 1 --json >bound.json
holds bound.json '.bound == 1 and .general_bound == 0.25'

dcopnet generate random --agents 12 --set degree=3 --set objective=max -o p.json
optimum=$(dcopnet solve p.json --json | jq .value)
for case in dalo-t:t-distance=1 dalo-k:k-size=3 kopt:k-size=3; do
    bound=$(dcopnet bound p.json "--${case#*:}" --json | jq .bound)
    dcopnet solve p.json --algorithm "${case%:*}" --json >run.json
    holds run.json ".status == \"feasible\" and .guarantee == $bound and .value >= $bound * $optimum"
done
dcopnet solve p.json --algorithm dalo-t --set budget-ms=300 --json >run.json
holds run.json 'has("guarantee") | not'
refuses 0 "may raise it" dcopnet bound p.json --t-distance 1 --set simplex-steps=1

dcopnet generate random -o costs.json
dcopnet generate random --set objective=max --set least-cost=-5 -o negative.json
dcopnet generate hard-random -o hard.json
refuses 1 "minimises costs" dcopnet bound costs.json --k-size 2
refuses 1 "has a negative reward" dcopnet bound negative.json --k-size 2
refuses 1 "is hard" dcopnet bound hard.json --k-size 2
refuses 2 "either" dcopnet bound p.json
refuses 2 "k-size must be" dcopnet bound p.json --k-size 0

# Neither of these could end by itself. At the time limit each gives what it has.
dcopnet generate random --agents 40 --density 1 --domain 5 --set objective=max -o clique.json
dcopnet solve clique.json --algorithm dalo-t --network ideal --time-limit 2s --json >late.json
holds late.json '.status == "feasible" and (has("guarantee") | not)'
dcopnet bound clique.json --k-size 20 --set simplex-steps=2000000000 --time-limit 1s --json >late.json
holds late.json '.bound >= .general_bound and .bound < 1 and (.solved_fully | not)'

# KOPT has a guarantee only once it has settled.
dcopnet generate nlpa --agents 12 --domain 3 -o hubs.json
for rounds in 1 200; do
    dcopnet solve hubs.json --algorithm kopt --set "rounds=$rounds" --json >kopt.json
    holds kopt.json "has(\"guarantee\") == ($rounds > 1) and (.metrics.unsettled == 0) == ($rounds > 1)"
done
