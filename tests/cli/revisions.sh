#!/bin/sh
# A part whose defaults or results change has raised its revision, so that its stored rows are outdated.
# With --update, this rewrites tests/fixtures/revisions.txt, if all revisions are in order.
# shellcheck source=../support/check.sh
. "$(dirname "$0")/../support/check.sh"
check() {
    python3 -B "$source_dir/tests/python/test_revisions.py" "$@"
}
lines=$source_dir/tests/fixtures/revisions.txt
check "$lines" "$@"

! grep -q 'DCOP_SANITIZE:BOOL=ON' "$build_dir/CMakeCache.txt" || exit 0 # the rest makes the same runs again

# The check has to notice what it is for, and --update must not get round it.
sed -e '/^algorithm mgm2 /s/offer-chance=[0-9.]*/offer-chance=0.01/' -e '/^tree h1 /s/runtime_ms=/&1/' \
    -e '/^family sensor /d' -e '/^network delay /s/ loss=0//' "$lines" >changed
cp changed before
refuses 1 "algorithm mgm2: a default has changed" check changed --update
contains refused.err "tree h1: its results have changed"
contains refused.err "family sensor: its line is out of date"
contains refused.err "network delay: its line is out of date"
cmp changed before
