#!/bin/sh
# DPOP's tables against NumPy's, at n = 20, D = 3 and p1 = 0.7, with small and with large costs.
# shellcheck source=../support/check.sh
. "$(dirname "$0")/../support/check.sh"

for most in 100 1000000; do
    for seed in 1 2 3 4 5; do
        dcopnet generate random --agents 20 --density 0.7 --seed "$seed" --set "most-cost=$most" \
            -o "costs-to-$most-seed-$seed.wcsp" 2>/dev/null
    done
    # Debian's Python is the one that has Debian's NumPy.
    /usr/bin/python3 "$source_dir/tests/bench/tables.py" "costs-to-$most"-*.wcsp
done
