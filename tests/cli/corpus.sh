#!/bin/sh
# Every row of each expected.tsv of the corpus holds, every conversion keeps the optimum, and toulbar2
# agrees on the wcsp files that dcopnet writes.
# shellcheck source=../support/check.sh
. "$(dirname "$0")/../support/check.sh"
need_shared
is_sanitized=$(grep 'DCOP_SANITIZE:BOOL=ON' "$build_dir/CMakeCache.txt" || true)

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
    case $options in *--colours*) set -- "$1" -p=8 ;; esac
    toulbar2 "$@" -timer=60 >toulbar2.out
    cost=$(sed -n 's/^Optimum: \([0-9]*\) .*/\1/p' toulbar2.out)
    formula=$(sed -n "s/.*own value is \(.*\)cost\(.*\)/\1$cost\2/p" warnings)
    if [ -n "$cost" ]; then
        awk "BEGIN { printf \"%.9f\", ${formula:-$cost} }"
    elif grep -q '^No solution' toulbar2.out; then
        echo infeasible
    fi
}

# check_row FILE: uses $options and $optimum.
check_row() {
    echo "$1"
    # shellcheck disable=SC2046 # the options are several words
    set -- "$1" $(echo "$options" | grep -vx -- - | sed -E "s,--(positions|links) ,&$folder/,")
    if [ "$optimum" = refused ]; then
        refuses 1 "$1:" dcopnet solve "$@"
        return
    fi
    dcopnet info "$@" --json >info.json 2>notes
    near "$(value_of "$@")" "$optimum"
    for copy in copy.json copy.xml copy.yaml.gz copy.wcsp; do
        dcopnet convert "$@" -o "$copy" 2>warnings
        grep -q 'own value' warnings || near "$(value_of "$copy")" "$optimum"
    done
    # The sanitizers do not see toulbar2, and the plain build has asked it the same.
    [ -z "$is_sanitized" ] || return 0
    if command -v toulbar2 >/dev/null; then
        near "$(toulbar2_value copy.wcsp)" "$optimum"
    else
        echo "skipped: toulbar2 is absent"
    fi
}

tab=$(printf '\t')
folder=$shared_dir/corpus
tail -n +2 "$folder/expected.tsv" >rows
[ -s rows ] || fail "expected.tsv has no rows"
while IFS=$tab read -r file _ objective options optimum variables _; do
    check_row "$folder/$file"
    [ "$optimum" != refused ] || continue
    contains info.json "\"variables\": $variables,"
    contains info.json "\"objective\": \"$objective\","
done <rows

for folder in "$folder/second" "$folder/reported-2"; do
    tail -n +2 "$folder/expected.tsv" >rows
    while IFS=$tab read -r file options optimum _; do
        check_row "$folder/$file"
    done <rows
done
