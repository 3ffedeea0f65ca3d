#!/bin/sh
# libdcopnet.so exports what the public headers declare and no more, and solves as the program does.
# shellcheck source=../support/check.sh
. "$(dirname "$0")/../support/check.sh"

# A declaration starts its line, unlike a macro or a call, and is neither a typedef nor inline.
grep -hE '^[A-Za-z_]' "$source_dir"/solver-core/include/dcop/*.h | grep -vE '^(typedef|static)' |
    grep -oE 'dcop_[a-z_]+\(' | tr -d '(' | sort >declared
exported() {
    nm -D --defined-only "$1" | awk '$3 ~ /dcop/ { print $3 }' | sort
}
exported "$build_dir/lib/libdcopnet.so" | diff declared - || fail "the library's exports differ from its headers"
same "$(exported "$build_dir/bin/dcopnet" | comm -13 declared -)" ""

[ "$(wc -l <"$source_dir/solver-core/examples/solve.c")" -lt 50 ] || fail "the example has grown past 50 lines"
dcopnet generate random --agents 7 -o p.json
for method in dpop/ns3 mgm/delay; do
    "$build_dir/examples/example-solve" p.json "${method%/*}" "${method#*/}" >printed
    same "$(head -n 1 printed)" "$(dcopnet solve p.json --algorithm "${method%/*}" --network "${method#*/}" --json |
        jq -r '"\(.status) \(.value) in \(.runtime_ms) ms"')"
done
refuses 1 "nearest known algorithm is 'dpop'" "$build_dir/examples/example-solve" p.json dpoop
