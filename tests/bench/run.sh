#!/bin/sh
# Runs every benchmark, or the named ones, as in: tests/bench/run.sh tables ns2
set -eu
cd "$(dirname "$0")"
../../cmake/setup.sh test bench
[ $# -gt 0 ] || set -- ./*.sh
for name in "$@"; do
    name=$(basename "$name" .sh)
    if [ "$name" != run ]; then
        printf '\n== %s\n' "$name"
        # shellcheck disable=SC3045 # dash and bash both have it
        (ulimit -v 4194304 && timeout 3600 sh "./$name.sh")
    fi
done
