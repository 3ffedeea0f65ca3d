#!/bin/sh
# Every row of the corpus's expected.tsv holds, every conversion keeps the optimum, and toulbar2
# agrees on the wcsp files that dcopnet writes.
# shellcheck source=../support/check.sh
. "$(dirname "$0")/../support/check.sh"
need_shared

# near GOT WANTED
near() {
    [ "$1" = "$2" ] || awk -v a="$1" -v b="$2" \
        'BEGIN { exit !(a b ~ /^[-+.e0-9]+$/ && a != "" && (a - b) ^ 2 < 1e-12) }' ||
        fail "got '$1', wanted '$2'"
}

# value_of FILE [OPTION]...
value_of() {
    dcopnet solve "$@" --network ideal --json >answer.json 2>notes || fail "$*: $(cat notes)"
    sed -En 's/^  "(status|value)": "?(infeasible|[-0-9][^,]*)"?,$/\2/p' answer.json
}

# Turns toulbar2's cost into the problem's own value, by the formula in convert's warning.
toulbar2_value() {
    # Its search alone takes minutes on the graphs, which elimination solves at once.
    if [ "$format" = dimacs ]; then set -- "$1" -p=8; fi
    toulbar2 "$@" -timer=60 >toulbar2.out
    cost=$(sed -n 's/^Optimum: \([0-9]*\) .*/\1/p' toulbar2.out)
    formula=$(sed -n "s/.*own value is \(.*\)cost\(.*\)/\1$cost\2/p" warnings)
    if [ -n "$cost" ]; then
        awk "BEGIN { printf \"%.9f\", ${formula:-$cost} }"
    elif grep -q '^No solution' toulbar2.out; then
        echo infeasible
    fi
}

tail -n +2 "$shared_dir/corpus/expected.tsv" >rows
[ -s rows ] || fail "expected.tsv has no rows"
while IFS=$(printf '\t') read -r file format objective options optimum variables _; do
    echo "$file"
    # shellcheck disable=SC2046 # the options are several words
    set -- "$shared_dir/corpus/$file" $(echo "$options" | grep -vx -- -)
    if [ "$optimum" = refused ]; then
        refuses 1 "$file:" dcopnet solve "$@"
        continue
    fi
    dcopnet info "$@" --json >info.json 2>notes
    contains info.json "\"variables\": $variables,"
    contains info.json "\"objective\": \"$objective\","
    near "$(value_of "$@")" "$optimum"
    for copy in copy.json copy.xml copy.yaml.gz copy.wcsp; do
        dcopnet convert "$@" -o "$copy" 2>warnings
        grep -q 'own value' warnings || near "$(value_of "$copy")" "$optimum"
    done
    if command -v toulbar2 >/dev/null; then
        near "$(toulbar2_value copy.wcsp)" "$optimum"
    else
        echo "skipped: toulbar2 is absent"
    fi
done <rows
