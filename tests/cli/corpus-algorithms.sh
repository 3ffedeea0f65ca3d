#!/bin/sh
# The algorithms beside DPOP on the smaller real files: a complete one gives the optimum if it ends within its budget,
# and a local search never claims better. The variables below widen the test.
# shellcheck source=../support/check.sh
. "$(dirname "$0")/../support/check.sh"
need_shared

algorithms=${ALGORITHMS:-bfs-dpop brc-dpop cec-dpop ncbb adopt dalo-t}
: >finished
tail -n +2 "$shared_dir/corpus/expected.tsv" >rows
while IFS="$(printf '\t')" read -r file _ objective options optimum variables cells _; do
    if [ "$optimum" = refused ] || [ "$cells" -gt "${MOST_CELLS:-1000}" ] || [ "$variables" -gt "${MOST_VARIABLES:-30}" ]; then
        continue
    fi
    for algorithm in $algorithms; do
        # shellcheck disable=SC2086 # a list of options
        if ! dcopnet solve "$shared_dir/corpus/$file" ${options%-} --algorithm "$algorithm" --json \
            --set "budget-nclos=${BUDGET:-200000}" --memory-limit 200M >answer.json 2>errors; then
            grep -qE 'at its budget|out of memory' errors || fail "$algorithm on $file: $(cat errors)"
            continue
        fi
        echo "$algorithm $(jq -r .status answer.json)" >>finished
        jq -e --arg optimum "$optimum" --arg objective "$objective" '
            if $optimum == "infeasible" then .value == null and .status != "optimal" and .status != "feasible"
            elif .status == "optimal" then (.value - ($optimum | tonumber) | fabs) < 1e-6
            elif .status == "feasible" then (.value - ($optimum | tonumber)) * (if $objective == "max" then -1 else 1 end) > -1e-6
            else .status == "stopped" end' answer.json >/dev/null ||
            fail "$algorithm on $file: $(jq -c '[.status, .value]' answer.json), not $optimum"
    done
done <rows
sort finished | uniq -c
for algorithm in $algorithms; do
    solved=$(grep -cE "^$algorithm (optimal|feasible)$" finished) || true
    [ "$solved" -ge 20 ] || fail "$algorithm solved only $solved files"
done
